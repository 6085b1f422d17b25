package manifest

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func write(t *testing.T, dir, name string, data []byte) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestCheckLooksAtTheDisk(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, "Bin/game.exe", nil)
	const sound = `"command": "/bin/sh", "working_dir": "{manifest_dir}",`
	for members, want := range map[string]string{
		``:                                 "",
		`"command": "{manifest_dir}/none"`: "none does not exist",
		`"command": "{manifest_dir}/Bin/game.exe"`:         "is not executable",
		`"command": "{manifest_dir}"`:                      "is not a file",
		`"command": "/bin/sh -c x"`:                        "write /bin/sh here and the rest in args",
		`"working_dir": "{manifest_dir}/none"`:             "none does not exist",
		`"working_dir": "/bin/sh"`:                         "is not a folder",
		classic:                                            "max_nodes: defaults to 1, because the door starts in working_dir",
		classic + `"max_nodes": 1`:                         "",
		dos + `"max_nodes": 1`:                             "GAME.EXE does not exist",
		dos + `"max_nodes": 1, "command": "BIN\\GAME.EXE"`: "",
		`"maintenance": {"schedule": "@daily", "command": "{manifest_dir}/none"}`: "maintenance.command: ",
	} {
		path := write(t, dir, "a.json", with(t, sound+members))
		m, problems := Check(path, options)
		if m == nil || len(problems) != min(1, len(want)) || !strings.Contains(problems.String(), want) {
			t.Errorf("%s:\n got %v\nwant %s", members, problems, want)
		}
		if _, problems := Load(path, options); problems != nil {
			t.Errorf("%s: Load gave %v", members, problems)
		}
	}
}

func TestCheckAllFlagsBothSidesOfADuplicate(t *testing.T) {
	dir := t.TempDir()
	files := []struct{ name, members, want string }{
		{"1.json", `"id": "1", "slug": "lord"`, `:8:10: slug: "lord" is also the slug of ` + dir + "/2.JSON"},
		{"2.JSON", `"id": "2", "slug": "LORD"`, "also the slug of " + dir + "/1.json"},
		{"3.json", `"id": "2", "slug": "c"`, `id: "2" is also the id of ` + dir + "/2.JSON"},
		{"4.json", `"id": "4", "slug": "d"`, ""},
		{"5.json", `"id": "4", "slug": "d", "timeout_ms": 0`, "too small"},
	}
	var want []string
	for _, f := range files {
		want = append(want, write(t, dir, f.name, with(t, f.members)))
	}
	for _, name := range []string{".hidden.json", "a.json~", "sub.json/a.json"} {
		write(t, dir, name, nil)
	}
	paths, err := Files(dir)
	if err != nil || !slices.Equal(paths, want) {
		t.Fatalf("Files = %v, %v", paths, err)
	}
	reports := CheckAll(append(paths, dir+"/./4.json"), options)
	if len(reports) != len(files) {
		t.Fatalf("%d reports", len(reports))
	}
	for i, f := range files {
		if r := reports[i]; (r.Manifest != nil) != (f.want == "") || !strings.Contains(r.Problems.String(), f.want) {
			t.Errorf("%s:\n got %v\nwant %s", f.name, r.Problems, f.want)
		}
	}
}

func TestCheckWarnsOfDoor32OnStdio(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, "GAME.EXE", nil)
	const door32 = `"runtime": "classic_dropfile", "command": "/bin/sh", "working_dir": "{manifest_dir}", "max_nodes": 1, "dropfile_formats": ["door32_sys"],`
	for members, want := range map[string]bool{
		``: true,
		`"dropfile_formats": ["door_sys", "door32_sys"]`: true,
		`"dropfile_formats": ["door_sys"]`:               false,
		`"io": "socket"`:                                 false,
		`"runtime": "dos", "command": "GAME.EXE"`:        false,
		`"command": "{lintel}"`:                          false,
	} {
		path := write(t, dir, "a.json", with(t, door32+members))
		m, problems := Check(path, options)
		if warned := strings.Contains(problems.String(), "dropfile_formats: DOOR32.SYS on stdio"); m == nil || warned != want {
			t.Errorf("%s: %v", members, problems)
		}
	}
}
