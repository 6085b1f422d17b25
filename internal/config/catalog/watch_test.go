package catalog

import (
	"context"
	"os"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/fsnotify/fsnotify"
)

// watch follows dir, and returns a function that waits for the given doors.
func watch(t *testing.T, dir string) func(want string) {
	c, log := open(t, dir)
	seen := make(chan string, 100)
	var running sync.WaitGroup
	running.Go(func() { c.Watch(t.Context(), func() { seen <- slugs(c.Doors()) }) })
	t.Cleanup(func() {
		running.Wait()
		t.Log(log)
	})
	return func(want string) {
		t.Helper()
		for giveUp := time.After(30 * time.Second); ; {
			select {
			case got := <-seen:
				if got == want {
					return
				}
			case <-giveUp:
				t.Fatalf("doors are %q, want %q", slugs(c.Doors()), want)
			}
		}
	}
}

func TestWatchFollowsEditsAndTheFolder(t *testing.T) {
	home := t.TempDir()
	dir := home + "/doors"
	must(t, os.Mkdir(dir, 0o700))
	expect := watch(t, dir)
	put(t, dir+"/x.json", "first", "")
	expect("first")
	put(t, dir+"/x.json", "inplace", "")
	expect("inplace")
	put(t, dir+"/.x.swp", "renamed", "")
	must(t, os.Rename(dir+"/.x.swp", dir+"/x.json"))
	expect("renamed")

	put(t, home+"/new/x.json", "swapped", "")
	must(t, os.Rename(dir, home+"/old"))
	must(t, os.Rename(home+"/new", dir))
	expect("swapped")
	put(t, dir+"/y.json", "then", "")
	expect("swapped then")

	must(t, os.RemoveAll(home))
	expect("")
	put(t, dir+"/x.json", "back", "")
	expect("back")
	must(t, os.Remove(dir+"/x.json"))
	expect("")
}

func TestWatchFollowsLinks(t *testing.T) {
	home := t.TempDir()
	relink := func(target, link string) {
		must(t, os.Symlink(target, home+"/tmp"))
		must(t, os.Rename(home+"/tmp", home+link))
	}
	put(t, home+"/v1/door.txt", "zero", "")
	put(t, home+"/v2/door.txt", "three", "")
	put(t, home+"/other/x.json", "five", "")
	must(t, os.Mkdir(home+"/real", 0o700))
	relink("real", "/doors")
	relink("v1", "/current")
	expect := watch(t, home+"/doors")
	relink("../current/door.txt", "/real/x.json")
	relink("loop.json", "/real/loop.json")
	expect("zero")
	put(t, home+"/v1/door.txt", "two", "")
	expect("two")
	relink(home+"/v2", "/current")
	expect("three")
	must(t, os.RemoveAll(home+"/v2"))
	expect("")
	put(t, home+"/v2/door.txt", "four", "")
	expect("four")
	relink("other", "/doors")
	expect("five")
}

func TestReloadTiming(t *testing.T) {
	dir := t.TempDir()
	synctest.Test(t, func(t *testing.T) {
		c, _ := open(t, dir)
		ctx, stop := context.WithCancel(t.Context())
		defer stop()
		var reloads atomic.Int32
		var refused atomic.Bool
		events := make(chan fsnotify.Event)
		go c.follow(ctx, nil, events, nil, func() (watchList, bool) {
			reloads.Add(1)
			return watchList{doors: dir}, !refused.Load()
		})
		expect := func(when string, wait time.Duration, want int32) {
			t.Helper()
			time.Sleep(wait)
			synctest.Wait()
			if got := reloads.Swap(0); got != want {
				t.Errorf("%s: %d reloads, want %d", when, got, want)
			}
		}
		send := func(name string, times int) {
			for range times {
				events <- fsnotify.Event{Name: dir + name}
				time.Sleep(30 * time.Millisecond)
			}
		}
		expect("at the start", time.Hour, 1)
		send("/notes.txt", 1)
		expect("for another file", time.Hour, 0)
		send("/a.json", 5)
		expect("for one save", time.Second, 1)
		send("/a.json", 30)
		expect("within a second of events that do not stop", 0, 1)
		refused.Store(true)
		expect("when the events stop", quiet, 1)
		expect("with no watches", 2*time.Second, 4)
	})
}
