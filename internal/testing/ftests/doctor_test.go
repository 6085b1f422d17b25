package ftests

import (
	"encoding/json"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"lintel/internal/config/manifest"
	"lintel/internal/sysop/doctor"
	"lintel/internal/testing/harness"
)

// diagnose gives the checks that found an error, and sees that nothing changes and that all have cures.
func diagnose(b *harness.Board) (failed []string) {
	b.T.Helper()
	r := harness.Run(b.T, b.Command("doctor", "--json"), "")
	var findings []doctor.Finding
	harness.Must(b.T, json.Unmarshal([]byte(r.Stdout), &findings))
	for _, f := range findings {
		if f.Level != doctor.OK && f.Cure == "" {
			b.T.Errorf("no cure: %+v", f)
		}
		if f.Level == doctor.Error {
			failed = append(failed, f.Check)
		}
	}
	if r.Status != min(len(failed), 1) {
		b.T.Errorf("status %d with the errors %q", r.Status, failed)
	}
	return slices.Compact(failed)
}

func TestDoctorFindsEachFaultAndChangesNothing(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Settings(`{"listen": "127.0.0.1:0"}`)
	b.User("ada", "sysop")
	b.Script("fine", ":")
	expect := func(want ...string) {
		t.Helper()
		before := filesOf(t, b.Dir)
		if got := diagnose(b); !slices.Equal(got, want) {
			t.Errorf("errors in %q, want %q", got, want)
		}
		if after := filesOf(t, b.Dir); !slices.Equal(before, after) {
			t.Errorf("the home changed:\n%q\n%q", before, after)
		}
	}
	expect()

	taken, err := net.Listen("tcp", "127.0.0.1:0")
	harness.Must(t, err)
	defer taken.Close()
	b.Settings(fmt.Sprintf(`{"listen": %q, "limits": {"min_free_disk_mb": 1000000000}}`, taken.Addr()))
	b.Script("bad", ":", `"visibility": "all"`)
	b.Script("who", ":", `"sandbox": {"mode": "restricted_user_process_group", "user": "no-such-user"}`)
	b.Door("dos", `"runtime": "dos", "dropfile_formats": ["door_sys"], "command": "GAME.BAT", "dos": {"engine": "dosbox"}`)
	harness.WriteFile(t, b.Work+"/GAME.BAT", "", 0o644)
	b.Env = append(b.Env, "PATH="+b.Work)
	harness.WriteFile(t, b.Path("hostkeys", "ssh_host_rsa_key"), "junk", 0o600)
	harness.Must(t, os.Chmod(b.Path("data", "lintel.db"), 0o644))
	harness.Must(t, os.Truncate(b.Path("data", "lintel.db"), 9000))
	expect("manifests", "host keys", "permissions", "database", "disk", "listen", "confinement", "dosbox")
}

func TestDoctorCountsTheDescriptorsOfACaller(t *testing.T) {
	t.Parallel()
	for slug, tc := range map[string]struct {
		fields, fd string
		door       manifest.Manifest
	}{
		"pty":    {`"pty": true`, "1", manifest.Manifest{PTY: true}},
		"taped":  {`"record": true`, "1", manifest.Manifest{PTY: true, Record: true}},
		"pipes":  {`"pty": false`, "1", manifest.Manifest{}},
		"socket": {`"io": "socket"`, "3", manifest.Manifest{IO: manifest.Socket}},
	} {
		t.Run(slug, func(t *testing.T) {
			t.Parallel()
			b := harness.NewBoard(t)
			ada := b.User("ada", "user")
			b.Script(slug, "echo log >&2; echo ready >&"+tc.fd+"; exec cat <&"+strings.Replace(tc.fd, "1", "0", 1), tc.fields, `"max_nodes": 0, "max_per_user": 0`)
			b.Serve()
			held := func() uint64 {
				entries, err := os.ReadDir(fmt.Sprintf("/proc/%d/fd", b.PID()))
				if err != nil {
					t.Skip(err)
				}
				return uint64(len(entries))
			}
			ada.Call("play", slug).Expect("ready")
			const callers = 6
			before := held()
			for range callers {
				ada.Call("play", slug).Expect("ready")
			}
			each, want := (held()-before)/callers, doctor.Descriptors(&tc.door)
			t.Logf("%d at first, and %d a caller", before, each)
			if each > want || each+1 < want || before > doctor.ServerDescriptors {
				t.Errorf("the server holds %d and %d for each caller; doctor reckons with %d", before, each, want)
			}
			keys, _ := filepath.Glob(b.Path("hostkeys", "*_key")) // the harness's copies are not private
			for _, key := range keys {
				harness.Must(t, os.Chmod(key, 0o600))
			}
			if failed := diagnose(b); failed != nil {
				t.Errorf("errors beside a server: %q", failed)
			}
		})
	}
}
