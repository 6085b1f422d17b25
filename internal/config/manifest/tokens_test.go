package manifest

import "testing"

func TestExpand(t *testing.T) {
	v := Values{
		Dropfiles: map[Format]string{DoorSys: "/n/DOOR.SYS"}, DropfileDir: "/n", Handle: "{node} {{", UserID: "7",
		DataDir: "/d", UserDir: "/u", ManifestDir: "/m", Lintel: "/l", Cols: 80, Rows: 24, Node: 2, MinutesLeft: 59, Socket: 3,
	}
	for arg, want := range map[string]string{
		"-d{dropfile:door_sys} {dropfile:DOOR.SYS} {dropfile_dir}": "-d/n/DOOR.SYS /n/DOOR.SYS /n",
		"{terminal:cols}x{terminal:rows}":                          "80x24",
		"{user:id} {node} {minutes_left} {socket}":                 "7 2 59 3",
		"{data_dir}{user_dir}{manifest_dir}{lintel}":               "/d/u/m/l",
		"{user:handle}":                  "{node} {{",
		"${node} ${HOME:-x} {node}":      "${node} ${HOME:-x} 2",
		"{{node} {{{node}}":              "{node} {2}",
		`{"node": {node}} {} { ls -l; }`: `{"node": 2} {} { ls -l; }`,
		"":                               "",
	} {
		args := []string{arg}
		if got := Expand(args, v); len(got) != 1 || got[0] != want || args[0] != arg {
			t.Errorf("%q gave %q, want %q", arg, got, want)
		}
	}
}

func TestUses(t *testing.T) {
	m := Manifest{Args: []string{"-s{user_dir}/x", "{dropfile:DOOR.SYS}", "${node}", "{{socket}"}}
	for token, want := range map[string]bool{
		"user_dir": true, "dropfile": true, "dropfile:door_sys": true,
		"dropfile:chain_txt": false, "dropfile_dir": false, "node": false, "socket": false, "": false,
	} {
		if m.Uses(token) != want {
			t.Errorf("Uses(%q) is not %v", token, want)
		}
	}
}

func FuzzEscapedTextExpandsToItself(f *testing.F) {
	for _, s := range []string{"{{node}}", "${HOME}{node}", "${{node}", "${a{node}}{node}", "$1$2"} {
		f.Add(s)
	}
	for _, s := range []string{"{node}", "{{", "${a{node}", "$${{", "{$}{lintel}"} {
		f.Add(s)
	}
	f.Fuzz(func(t *testing.T, s string) {
		if got := Expand([]string{Escape(s)}, Values{})[0]; got != s {
			t.Errorf("%q came back as %q", s, got)
		}
	})
}
