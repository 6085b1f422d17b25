package ftests

import (
	"errors"
	"os"
	"syscall"
	"testing"

	"golang.org/x/crypto/ssh"

	"lintel/internal/audit"
	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

// smallDiskBoard has its home on a file system of its own, which fill fills and free frees.
func smallDiskBoard(t *testing.T) (b *harness.Board, fill, free func()) {
	prereq.Root(t, "mount a tmpfs")
	b = harness.NewStarterBoard(t)
	if err := syscall.Mount("tmpfs", b.Home, "tmpfs", 0, "size=8m,mode=755"); err != nil {
		prereq.Lacks(t, "the right to mount a tmpfs")
	}
	t.Cleanup(func() { harness.Must(t, syscall.Unmount(b.Home, syscall.MNT_DETACH)) })
	harness.Must(t, os.Mkdir(b.Path("doors"), 0o755))
	fill = func() {
		if err := os.WriteFile(b.Path("filler"), make([]byte, 9<<20), 0o600); !errors.Is(err, syscall.ENOSPC) {
			t.Fatalf("the disk did not fill: %v", err)
		}
	}
	return b, fill, func() { harness.Must(t, os.Remove(b.Path("filler"))) }
}

func TestDurabilityOnAFullDisk(t *testing.T) {
	t.Parallel()
	for name, settings := range map[string]string{"with a margin": `{}`, "with none": `{"limits": {"min_free_disk_mb": 0}}`} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b, fill, free := smallDiskBoard(t)
			b.Settings(settings)
			b.Script("hello", "echo hello there")
			b.Script("long", "echo playing; read line")
			b.Script("staff", "true", `"visibility": "sysop_only"`)
			ada := b.User("Ada", "user")
			ada.SetPassword(goodPassword)
			b.Serve()
			playing := ada.Call("play", "long").Expect("playing")
			fill()

			expect(t, ada.SSH("doors"), 0, "hello")
			refused := ada.SSH("play", "hello")
			contains(t, refused.Stderr, "disk is full")
			lacks(t, refused.Stdout, "hello there")
			ada.SSH("play", "staff")
			nina := b.Stranger("Nina")
			nina.Login = "new"
			nina.Call().Expect("Once more").Type(registration("Nina")).Expect("SHA256:").Type("y").Expect("disk is full")
			contains(t, harness.Run(t, b.Command("user", "add", "Bob", "--key-file", nina.KeyFile+".pub"), "").Stderr, "disk is full")
			ada.Login = "Ada"
			client, err := ada.Dial(ssh.Password(goodPassword))
			harness.Must(t, err)
			expect(t, harness.Exec(t, client, "doors"), 0, "hello")
			playing.Type("\r").Wait()

			free()
			b.AwaitLog("stored the audit records that had to wait")
			outcomes := map[string]audit.Outcome{}
			for _, r := range b.Audit() {
				outcomes[r.Slug] = r.Outcome
			}
			if outcomes["long"] != audit.Exited || outcomes["staff"] != audit.Denied {
				t.Errorf("the records: %v", outcomes)
			}
			expect(t, ada.SSH("play", "hello"), 0, "hello there")
			nina.Call().Expect("Once more").Type(registration("Nina")).Expect("SHA256:").Type("y").Expect("Door hello")
			checkSound(t, b)
		})
	}
}

func TestDurabilityOfAStartOnAFullDisk(t *testing.T) {
	t.Parallel()
	for _, stop := range []syscall.Signal{syscall.SIGTERM, syscall.SIGKILL} {
		t.Run(stop.String(), func(t *testing.T) {
			t.Parallel()
			b, fill, free := smallDiskBoard(t)
			b.Script("hello", "echo hello there")
			ada := b.User("Ada", "user")
			b.Serve()
			expect(t, ada.SSH("play", "hello"), 0, "hello there")
			b.Stop(stop)
			fill()
			b.Serve()
			expect(t, ada.SSH("doors"), 0, "hello")
			contains(t, ada.SSH("play", "hello").Stderr, "disk is full")
			free()
			expect(t, ada.SSH("play", "hello"), 0, "hello there")
			checkSound(t, b)
		})
	}
	t.Run("the first start", func(t *testing.T) {
		b, fill, free := smallDiskBoard(t)
		fill()
		contains(t, harness.Run(t, b.Command("serve", "--listen", "127.0.0.1:0"), "").Stderr, "disk is full")
		free()
		b.Serve()
		checkSound(t, b)
	})
}

func checkSound(t *testing.T, b *harness.Board) {
	t.Helper()
	var verdict string
	if err := databaseOf(b).QueryRow("PRAGMA integrity_check").Scan(&verdict); verdict != "ok" {
		t.Errorf("integrity: %q, %v", verdict, err)
	}
}
