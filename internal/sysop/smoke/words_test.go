package smoke

import (
	"slices"
	"strings"
	"testing"
)

func TestComplaintsAreToldFromProse(t *testing.T) {
	for line, want := range map[string]bool{
		"ERROR! Could not find vital DATA file":           true,
		"Runtime error 204 at 062D:59E0":                  true,
		"Problem! I could not find the USURPER.CFG file.": true,
		"You must run RESET before the game is played.":   true,
		"This game has not been configured.":              true,
		"flag provided but not defined: -D":               true,
		"You cannot find the missing princess.":           false,
		"The Cave of Terror: enter at your peril":         false,
		"You must run, or the dragon will eat you.":       false,
	} {
		if complains(line) != want {
			t.Errorf("%q is a complaint: %t", line, !want)
		}
	}
}

func TestWhoIsCalling(t *testing.T) {
	for line, want := range map[string]bool{
		"Please enter your name:": true, "User name? ": true, "What is your full name?": true,
		"Enter a name for your character:": false, "Name your ship:": false,
	} {
		if asksWhoIsCalling(line) != want {
			t.Errorf("%q asks who is calling: %t", line, !want)
		}
	}
}

func TestKeysLeadIntoAGame(t *testing.T) {
	for screen, want := range map[string]string{
		"<MORE>":                                    "\r",
		"Do you want instructions? (Y/n)":           "n",
		"Join the realm? [Y] :":                     "y",
		"(L)ist warriors  (E)nter the realm\nWell?": "e",
		"1) Scores\n2) Play\nChoice:":               "2",
		"What shall we call you? Alias:":            "Wanderer\r",
	} {
		lines := strings.Split(screen, "\n")
		if got := keysFor(lines, promptOf(lines, len(lines)))[0]; got != want {
			t.Errorf("at %q it types %q, want %q", screen, got, want)
		}
	}
}

func TestABrokenLineIsQuotedWhole(t *testing.T) {
	long := "Error: " + strings.Repeat("very ", 14) + "long/path/to/a.dat is missing"
	if got, want := whole([]string{"║ Title ║", long[:80], long[80:], "Bye"}, []string{long}), []string{"Title", long, "Bye"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
