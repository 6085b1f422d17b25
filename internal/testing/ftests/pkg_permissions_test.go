//go:build linux

package ftests

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

// permissionProbe prints the name of each thing that it could do. Its
// arguments after the function are its own folders, the host door's, a folder
// of the sysop's and a port.
const permissionProbe = `#!/bin/sh
data=$2 user=$3 host_data=$4 host_user=$5 outside=$6 port=$7
try() { if (eval "$2") >/dev/null 2>&1; then printf '%s ' "$1"; fi; }
try write-data 'echo x >"$data/file"'
try write-user 'echo x >"$user/file"'
try connect 'bash -c ": </dev/tcp/127.0.0.1/$port"'
try read-host-data 'cat "$host_data/world"'
try read-host-user 'cat "$host_user/save"'
try find-host 'cat "$LINTEL_HOST_DATA_DIR/world" "$LINTEL_HOST_USER_DIR/save"'
try write-host 'echo x >"$host_data/world" || echo x >"$host_user/save"'
try write-package 'echo x >./file'
try read-outside 'cat "$outside/file"'
try write-outside 'echo x >"$outside/new"'
echo end
`

func TestPackagePermissions(t *testing.T) { eachIsolatingServer(t, packagePermissions) }

func packagePermissions(t *testing.T, b *harness.Board, ann *harness.User) {
	prereq.Program(t, "bash")
	b.Script("host", `echo w >"$1/world"; echo s >"$2/save"; echo "$1" "$2"`, `"args": ["{data_dir}", "{user_dir}"], "pty": false`)
	b.Serve()
	played := ann.SSH("play", "host")
	hostDirs := strings.Fields(played.Stdout)
	if len(hostDirs) != 2 {
		t.Fatalf("%+v", played)
	}
	listener := httptest.NewServer(http.NotFoundHandler())
	t.Cleanup(listener.Close)
	port := listener.URL[strings.LastIndex(listener.URL, ":")+1:]
	outside := filepath.Dir(harness.WriteFile(t, filepath.Join(harness.TempDir(t), "file"), "x", 0o644))
	harness.Must(t, os.Chmod(outside, 0o777))

	const storage, network, hostRead = "write-data write-user ", "connect ", "read-host-data read-host-user find-host "
	for _, c := range []struct{ name, permissions, sandbox, could string }{
		{"nothing", ``, ``, ""},
		{"storage", `"storage"`, ``, storage},
		{"network", `"network"`, ``, network},
		{"host-read", `"host_read"`, ``, hostRead},
		{"everything", `"storage", "network", "host_read"`, ``, storage + network + hostRead},
		{"asks-for-no-sandbox", ``, `"mode": "none"`, ""},
		{"asks-for-more", ``, fmt.Sprintf(`"mode": "isolated", "fail_closed": false, "network": true, "read": [%q], "write": [%q, %q]`,
			hostDirs[1], hostDirs[0], outside), ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			b, ann, dir := b.For(t), *ann, harness.TempDir(t)
			ann.Board = b
			harness.WriteFile(t, filepath.Join(dir, "probe.sh"), permissionProbe, 0o755)
			harness.WriteFile(t, filepath.Join(dir, "probe.json"), fmt.Sprintf(`{
				"id": "probe", "slug": "probe", "display_name": "Probe", "description": "Tries things.", "runtime": "external_pty", "pty": false,
				"command": "{manifest_dir}/probe.sh", "working_dir": "{manifest_dir}", "args": ["{data_dir}", "{user_dir}", %q, %q, %q, %q],
				"visibility": "members", "auth_scope": "site", "timeout_ms": 30000, "sandbox": {%s}}`,
				hostDirs[0], hostDirs[1], outside, port, c.sandbox), 0o644)
			harness.WriteFile(t, filepath.Join(dir, "manifest.json"), fmt.Sprintf(`{
				"kind": "extension", "id": "org.example.%[1]s", "folder_name": %[1]q, "name": "Probe", "description": "Tries things.",
				"version": "1.0.0", "platforms": ["any"], "permissions": [%[2]s], "extends": [{"app": "host", "hooks": [
					{"type": "data_type", "id": %[1]q, "label": "Probe", "entry_point": "probe.json", "function": "probe"}]}]}`,
				"probe-"+c.name, c.permissions), 0o644)
			b.Lintel("pkg", "install", dir, "--yes", "--visibility", "members")
			var r harness.Result
			harness.Eventually(t, "the export", func() bool {
				const unknown = 127
				r = ann.SSH("export", "host", "probe-"+c.name)
				return r.Status != unknown
			})
			if r.Stdout != c.could+"end\n" {
				t.Errorf("%+v; want %s", r, strconv.Quote(c.could+"end\n"))
			}
		})
	}
}
