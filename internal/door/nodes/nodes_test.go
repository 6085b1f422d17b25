package nodes

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
)

func take(t *testing.T, table *Table, path string, limit, wantNode int, wantErr error) (release func()) {
	t.Helper()
	if err := table.Free(path, limit); !errors.Is(err, wantErr) {
		t.Fatalf("Free gave %v, want %v", err, wantErr)
	}
	node, release, err := table.Take(path, limit)
	if node != wantNode || !errors.Is(err, wantErr) {
		t.Fatalf("got node %d and %v, want %d and %v", node, err, wantNode, wantErr)
	}
	return release
}

func TestNodesAreGivenLowestFirstWithinTheLimit(t *testing.T) {
	table, path := NewTable(), filepath.Join(t.TempDir(), "locks", "game")
	first, second := take(t, table, path, 2, 1, nil), take(t, table, path, 2, 2, nil)
	take(t, table, path, 2, 0, ErrFull)
	take(t, table, path+"2", 2, 1, nil)()
	first()
	take(t, table, path, 1, 0, ErrFull) // a lowered limit counts the caller on node 2
	take(t, table, path, 0, 1, nil)()
	second()
	if len(table.doors) != 0 {
		t.Errorf("files are left open: %v", table.doors)
	}
}

func TestAShutDoorKeepsOutOnlyNewCallers(t *testing.T) {
	table, path := NewTable(), filepath.Join(t.TempDir(), "game")
	leave := take(t, table, path, 0, 1, nil)
	open, err := table.Shut(path)
	if _, again := table.Shut(path); err != nil || !errors.Is(again, ErrShut) {
		t.Fatalf("shutting gave %v, and again %v", err, again)
	}
	take(t, table, path, 0, 0, ErrShut)
	if _, err := table.Hold(path, 1); !errors.Is(err, ErrFull) {
		t.Errorf("holding a node in use: %v", err)
	}
	before, _ := table.Occupied(path)
	leave()
	if after, _ := table.Occupied(path); !before || after {
		t.Errorf("occupied %v with a caller, and %v without", before, after)
	}
	open()
	take(t, table, path, 0, 1, nil)()
}

func TestNoNodeIsGivenTwice(t *testing.T) {
	table, path := NewTable(), filepath.Join(t.TempDir(), "game")
	var inside [9]sync.Mutex
	var callers sync.WaitGroup
	for range 8 {
		callers.Go(func() {
			for range 100 {
				node, release, err := table.Take(path, 8)
				if err != nil || !inside[node].TryLock() {
					t.Errorf("node %d: %v", node, err)
					return
				}
				inside[node].Unlock()
				release()
			}
		})
	}
	callers.Wait()
}

// holdVariable makes the test binary hold a node of the file that it names, until its input ends.
const holdVariable = "LINTEL_TEST_HOLD"

func TestMain(m *testing.M) {
	if path := os.Getenv(holdVariable); path != "" {
		node, release, _ := NewTable().Take(path, 0)
		fmt.Println(node)
		_, _ = io.Copy(io.Discard, os.Stdin)
		release()
		return
	}
	m.Run()
}

func TestAnotherProcessHoldsItsNodeUntilItDies(t *testing.T) {
	table, path := NewTable(), filepath.Join(t.TempDir(), "game")
	other := exec.Command(os.Args[0])
	other.Env = append(os.Environ(), holdVariable+"="+path)
	_, inErr := other.StdinPipe()
	out, outErr := other.StdoutPipe()
	if err := errors.Join(inErr, outErr, other.Start()); err != nil {
		t.Fatal(err)
	}
	kill := sync.OnceFunc(func() { _, _ = other.Process.Kill(), other.Wait() })
	defer kill()
	if said, err := bufio.NewReader(out).ReadString('\n'); said != "1\n" {
		t.Fatalf("the other process has node %q: %v", said, err)
	}
	if occupied, _ := table.Occupied(path); !occupied {
		t.Error("its caller is not seen")
	}
	take(t, table, path, 1, 0, ErrFull)
	take(t, table, path, 2, 2, nil)()
	kill()
	take(t, table, path, 1, 1, nil)()
}
