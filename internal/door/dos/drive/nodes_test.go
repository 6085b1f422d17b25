package drive

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

const (
	nodeCount = 8
	rounds    = 200
	sumFile   = `C:\SUM`
)

// guard waits for sole use of the sum, in one of the ways that games have.
func guard(t *testing.T, s *Set, way string) (f *File, release func()) {
	retry := func(busy Error, attempt func() error) {
		err := attempt()
		for ; errors.Is(err, busy); err = attempt() {
			time.Sleep(200 * time.Microsecond)
		}
		must(t, err)
	}
	if way == "deny" {
		retry(SharingViolation, func() (err error) {
			f, _, err = s.Open(sumFile, ReadWrite|DenyAll, OpenExisting, 0)
			return err
		})
		return f, f.Close
	}
	f = open(t, s, sumFile, ReadWrite|DenyNone)
	switch way {
	case "create":
		retry(FileExists, func() error { return try(s, `C:\BUSY`, Write|DenyAll, CreateNew) })
	case "rename":
		own := Path(fmt.Sprintf(`C:\%d`, os.Getpid()))
		must(t, try(s, own, Write, CreateNew))
		retry(AccessDenied, func() error { return s.Rename(own, `C:\BUSY`) })
	default:
		retry(LockViolation, func() error { return f.Lock(0, 4) })
		return f, f.Close
	}
	return f, func() {
		f.Close()
		must(t, s.Remove(`C:\BUSY`))
	}
}

// runNode adds to the sum; or, as a victim, holds it and the drive's turn until it is killed.
func runNode(t *testing.T, dir, way string, victim bool) {
	s := mount(t, dir)
	for range rounds {
		f, release := guard(t, s, way)
		if victim {
			s.takeTurn('C')
			fmt.Println("holding")
			_, _ = io.Copy(io.Discard, os.Stdin)
			return
		}
		sum := make([]byte, 4)
		_, err := f.ReadAt(sum, 0)
		must(t, err)
		_, err = f.WriteAt(binary.LittleEndian.AppendUint32(nil, binary.LittleEndian.Uint32(sum)+1), 0)
		must(t, err)
		release()
	}
}

func TestNodesKeepASumExact(t *testing.T) {
	if dir := os.Getenv("NODE_DIR"); dir != "" {
		runNode(t, dir, os.Getenv("NODE_WAY"), os.Getenv("NODE_VICTIM") == "true")
		return
	}
	// A file that stands for a lock outlives its node, in DOS too.
	for way, victims := range map[string]int{"lock": 5, "deny": 5, "create": 0, "rename": 0} {
		t.Run(way, func(t *testing.T) {
			dir := folder(t)
			must(t, os.WriteFile(filepath.Join(dir, "sum"), make([]byte, 4), 0o644))
			start := func(victim bool) (*exec.Cmd, io.Reader) {
				cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^TestNodesKeepASumExact$")
				cmd.Env = append(os.Environ(), "NODE_DIR="+dir, "NODE_WAY="+way, fmt.Sprint("NODE_VICTIM=", victim))
				_, err := cmd.StdinPipe()
				must(t, err)
				out, err := cmd.StdoutPipe()
				must(t, err)
				must(t, cmd.Start())
				return cmd, out
			}
			nodes := map[*exec.Cmd]io.Reader{}
			for i := range nodeCount {
				node, out := start(false)
				nodes[node] = out
				if i < victims {
					victim, out := start(true)
					line, _ := bufio.NewReader(out).ReadString('\n')
					same(t, line, "holding\n")
					must(t, victim.Process.Kill())
					_ = victim.Wait()
				}
			}
			for node, out := range nodes {
				if said, _ := io.ReadAll(out); node.Wait() != nil {
					t.Fatalf("a node failed: %s", said)
				}
			}
			same(t, binary.LittleEndian.Uint32([]byte(read(t, mount(t, dir), sumFile))), nodeCount*rounds)
			same(t, onHost(t, dir), "sum")
		})
	}
}
