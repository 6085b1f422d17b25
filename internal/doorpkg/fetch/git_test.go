package fetch

import (
	"net/http"
	"net/http/cgi"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"lintel/internal/testing/prereq"
)

func git(t *testing.T, dir string, args ...string) string {
	t.Helper()
	out, err := exec.Command("git", append([]string{"-C", dir, "-c", "user.name=test", "-c", "user.email=test@localhost"}, args...)...).CombinedOutput()
	if err != nil {
		t.Fatalf("git %v: %v\n%s", args, err, out)
	}
	return strings.TrimSpace(string(out))
}

func repositoryOf(t *testing.T, items []item) string {
	prereq.Program(t, "git")
	t.Setenv("GIT_CONFIG_GLOBAL", os.DevNull)
	dir := folderOf(t, items)
	git(t, dir, "init", "-qb", "main")
	git(t, dir, "add", ".")
	git(t, dir, "commit", "-qm", "First")
	return dir
}

func TestGitRefs(t *testing.T) {
	dir := repositoryOf(t, sample(""))
	first := git(t, dir, "rev-parse", "HEAD")
	git(t, dir, "tag", "-am", "First", "v1")
	git(t, dir, "branch", "old/stable")
	must(t, os.WriteFile(filepath.Join(dir, "new"), nil, 0o644))
	git(t, dir, "add", "new")
	git(t, dir, "commit", "-qm", "Second")
	for ref, wantNew := range map[string]bool{"": true, "#main": true, "#v1": false, "#old/stable": false, "#" + first: false, "#" + first[:7]: false} {
		if _, err := os.Stat(filepath.Join(fetches(t, "git+file://"+dir+ref), "new")); (err == nil) != wantNew {
			t.Errorf("%q: %v", ref, err)
		}
	}
	refuses(t, "git+file://"+dir+"#absent", Options{}, "absent")
	refuses(t, "git+file://"+dir+"#0000000", Options{}, "exactly one commit")
}

func TestGitOverHTTP(t *testing.T) {
	dir, root := repositoryOf(t, sample("")), t.TempDir()
	git(t, root, "clone", "-q", "--bare", dir, "quest.git")
	git(t, filepath.Join(root, "quest.git"), "update-server-info")
	mux := http.NewServeMux()
	mux.Handle("/", &cgi.Handler{
		Path: filepath.Join(git(t, dir, "--exec-path"), "git-http-backend"),
		Env:  []string{"GIT_PROJECT_ROOT=" + root, "GIT_HTTP_EXPORT_ALL=1"},
	})
	mux.Handle("/dumb/", http.StripPrefix("/dumb", http.FileServer(http.Dir(root))))
	mux.HandleFunc("/old/{rest...}", func(w http.ResponseWriter, r *http.Request) {
		http.Redirect(w, r, "/"+r.PathValue("rest")+"?"+r.URL.RawQuery, http.StatusMovedPermanently)
	})
	mux.Handle("/circle.git/", http.RedirectHandler("/circle.git/info/refs", http.StatusFound))
	server := httptest.NewServer(mux)
	defer server.Close()
	short := "#" + git(t, dir, "rev-parse", "--short", "HEAD")
	fetches(t, "git+"+server.URL+"/quest.git")
	for _, path := range []string{"/quest.git", "/quest", "/old/quest.git", "/old/quest" + short, "/dumb/quest.git", "/dumb/quest.git" + short} {
		fetches(t, server.URL+path)
	}
	refuses(t, server.URL+"/old/quest.git#absent", Options{}, "absent")
	refuses(t, server.URL+"/circle.git", Options{}, "redirects more than")
	fetches(t, filepath.Join(root, "quest.git"))
	fetches(t, "file://"+dir)
}

func TestGitOverSSH(t *testing.T) {
	dir := repositoryOf(t, sample(""))
	// This ssh connects to nothing: it runs git's command here, as if in the remote user's home.
	script := "#!/bin/sh\n[ \"$1\" = git@localhost ] && cd '" + filepath.Dir(dir) + "' && exec sh -c \"$2\"\n"
	t.Setenv("GIT_SSH_COMMAND", filepath.Join(folderOf(t, []item{{"mock", script, 0o755}}), "mock"))
	t.Setenv("GIT_SSH_VARIANT", "simple")
	relative := "git@localhost:" + filepath.Base(dir) + "#main"
	for _, source := range []string{relative, "git@localhost:" + dir, "ssh://git@localhost" + dir} {
		fetches(t, source)
	}
	if origin, err := Into(t.Context(), filepath.Join(t.TempDir(), "out"), relative, Options{}); origin != relative {
		t.Errorf("an update would come from %q: %v", origin, err)
	}
}

func TestAFileWithAColonIsNoHost(t *testing.T) {
	t.Chdir(folderOf(t, sample("localhost:2/")))
	fetches(t, "localhost:2")
}

func TestGitGivesTheCommittedBytes(t *testing.T) {
	dir := repositoryOf(t, sample("", item{".gitattributes", "bin/* filter=shout eol=crlf export-ignore\n", 0o644}))
	git(t, dir, "update-index", "--add", "--cacheinfo", "160000,"+git(t, dir, "rev-parse", "HEAD")+",module")
	git(t, dir, "commit", "-qm", "Add a submodule")
	config := folderOf(t, []item{{"config", "[filter \"shout\"]\nsmudge = tr a-z A-Z\n", 0o644}})
	t.Setenv("GIT_CONFIG_GLOBAL", filepath.Join(config, "config"))
	if _, err := os.Stat(filepath.Join(fetches(t, "git+file://"+dir), "module")); err == nil {
		t.Error("the submodule came too")
	}
	var said strings.Builder
	_, err := Into(t.Context(), filepath.Join(t.TempDir(), "out"), "git+file://"+dir, Options{Progress: &said})
	if err != nil || !strings.Contains(said.String(), `the submodule "module" is left out`) {
		t.Errorf("%v; said %q", err, &said)
	}
}

func TestGitObeysTheRulesForAnArchive(t *testing.T) {
	refuses(t, "git+file://"+repositoryOf(t, sample("", item{"up", "..", os.ModeSymlink})), Options{}, "leads outside")
	refuses(t, "git+file://"+repositoryOf(t, sample("", item{"big", noise(9000), 0o644})), Options{MaxBytes: 5000}, "over the limit")
}

func TestGitIsStoppedOnceItHasTakenTooMuch(t *testing.T) {
	r := repository{dir: folderOf(t, []item{{"pack", noise(2 << 20), 0o644}})}
	if err := r.watch(t.Context(), Options{MaxBytes: 1}); err == nil || !strings.Contains(err.Error(), "over the limit") {
		t.Error(err)
	}
}
