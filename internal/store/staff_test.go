package store

import (
	"errors"
	"path/filepath"
	"testing"
	"time"

	"lintel/internal/account"
	"lintel/internal/audit"
)

func TestForgettingADoorLeavesTheOthers(t *testing.T) {
	s, err := Open(filepath.Join(t.TempDir(), "lintel.db"))
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	ada, err := s.CreateAccount(account.Account{Handle: "ada", Role: account.User, Status: account.Active}, nil)
	for _, id := range []string{"gone", "kept"} {
		err = errors.Join(err, s.Scores(id, ada.ID).Add(1, ""), s.SetReview(id, audit.Review{Handle: "ada"}), s.SetMaintained(id, time.Now()))
	}
	if err := errors.Join(err, s.ForgetDoor("gone")); err != nil {
		t.Fatal(err)
	}
	if results, _ := s.Results(5); len(results) != 1 || results[0].DoorID != "kept" {
		t.Errorf("the results are %v", results)
	}
	for id, want := range map[string]int{"gone": 0, "kept": 1} {
		scores, _ := s.Scores(id, ada.ID).Top(5)
		reviews, _ := s.Reviews(id)
		if last, _ := s.LastMaintained(id); len(scores) != want || len(reviews) != want || last.IsZero() != (want == 0) {
			t.Errorf("%s has %v and %v, and was maintained at %v", id, scores, reviews, last)
		}
	}
}
