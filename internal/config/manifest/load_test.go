package manifest

import (
	"encoding/json"
	"maps"
	"reflect"
	"strings"
	"testing"
)

var options = Options{Modules: []string{"hello", "maze"}, Lintel: "/usr/bin/lintel"}

const (
	plain = `{"id": "a", "slug": "a", "display_name": "A", "description": "A door.", "runtime": "external_pty",
		"command": "/bin/game", "working_dir": "/games", "timeout_ms": 60000, "visibility": "members", "auth_scope": "site"}`
	classic = `"runtime": "classic_dropfile", "dropfile_formats": ["door_sys"],`
	dos     = `"runtime": "dos", "dropfile_formats": ["door_sys"], "command": "GAME.EXE",`
	native  = `"runtime": "native", "module": "maze", "command": null, "working_dir": null,`
)

// with returns the plain manifest with some members changed; null removes one.
func with(t testing.TB, members string) []byte {
	t.Helper()
	all := map[string]json.RawMessage{}
	for _, text := range []string{plain, "{" + strings.TrimSuffix(members, ",") + "}"} {
		if err := json.Unmarshal([]byte(text), &all); err != nil {
			t.Fatalf("%s: %v", text, err)
		}
	}
	maps.DeleteFunc(all, func(_ string, v json.RawMessage) bool { return string(v) == "null" })
	data, err := json.MarshalIndent(all, "", " ")
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// good manifests, in their plain spelling, with part of what each comes to.
var good = map[string]string{
	``:                                    `"pty":true,"tty_mode":"cooked","io":"stdio","output_encoding":"utf8","screen":"passthrough","timeout_ms":60000,"idle_counts":"input","max_nodes":0,"max_per_user":0}`,
	native:                                `"runtime":"native","module":"maze","args":[]`,
	classic:                               `"max_nodes":1,"max_per_user":1`,
	dos:                                   `"dos":{"fossil":true},"pty":true,"tty_mode":"cooked","io":"stdio","output_encoding":"cp437","screen":"bbs","timeout_ms":60000,"idle_counts":"input","max_nodes":1,`,
	native + `"runtime": "native_elixir"`: `"runtime":"native",`,
	`"$schema": "door.schema.json"`:       `"enabled":true,"visibility":"members","auth_scope":"site"`,
	`"auth_scope": {"board": "7"}, "enabled": false, "category": "RPG"`:                                      `"category":"RPG","enabled":false,"visibility":"members","auth_scope":{"board":"7"}`,
	`"pty?": false, "tty_mode": "raw"`:                                                                       `"pty":false,"tty_mode":"raw"`,
	`"output_encoding": "cp437"`:                                                                             `"screen":"bbs"`,
	`"idle_timeout_ms": 5, "idle_counts": "any", "max_nodes": 2, "max_per_user": 3, "daily_minutes": 4`:      `"idle_timeout_ms":5,"idle_counts":"any","max_nodes":2,"max_per_user":3,"daily_minutes":4`,
	`"timeout_ms": 3153600000000`:                                                                            `"timeout_ms":3153600000000`,
	`"command": "{lintel}", "working_dir": "{manifest_dir}/../g/", "args": ["{lintel}"]`:                     `"command":"/usr/bin/lintel","working_dir":"/home/g","args":["{lintel}"]`,
	`"working_dir": "/g /"`:                                                                                  `"working_dir":"/g /"`,
	`"working_dir": "/g/{{node}/${x}"`:                                                                       `"working_dir":"/g/{{node}/${x}"`,
	`"env": {"TOKENIZER": " x ", "KEYMAP": "", "DB_PATH": "y"}, "env_allowlist": ["KEYMAP"]`:                 `"env":{"DB_PATH":"y","KEYMAP":"","TOKENIZER":" x "},"env_allowlist":["KEYMAP"]`,
	`"io": "socket", "args": ["{socket}"]`:                                                                   `"io":"socket"`,
	classic + `"args": ["-d{dropfile:door_sys}"]`:                                                            `"max_nodes":99`,
	classic + `"args": ["{dropfile_dir}"]`:                                                                   `"max_nodes":99`,
	classic + `"args": ["{{dropfile_dir}"]`:                                                                  `"max_nodes":1,`,
	classic + `"max_nodes": 0, "max_per_user": 0`:                                                            `"max_nodes":0,"max_per_user":0`,
	classic + `"dropfiles": []`:                                                                              `"dropfiles":[{"format":"door_sys","identity":"handle","transport":"filesystem","encoding":"cp437","cwd":"door_working_dir","expose_path":"env"}]`,
	classic + `"dropfile_formats": [], "dropfiles": [{"format": "chain_txt", "cwd": "session_working_dir"}]`: `"max_nodes":99`,
	dos + `"command": "c:\\bin\\go.bat", "dos": {"cycles": 9000, "fossil": false}`:                           `"command":"bin/go.bat"`,
	dos + `"dos": {"engine": "builtin", "cycles": 9000}`:                                                     `"engine":"builtin"`,
	dos + `"command": "/games/X.COM", "dos": {"cycles": "max"}`:                                              `"command":"X.COM"`,
	dos + `"maintenance": {"schedule": "@daily", "command": "M.EXE"}`:                                        `"maintenance":{"schedule":"@daily","command":"M.EXE","args":[],"timeout_ms":600000}`,
	`"maintenance": {"schedule": "0 4 29 2 *", "command": "{manifest_dir}/m", "args": ["{data_dir}"]}`:       `"command":"/home/doors/m","args":["{data_dir}"]`,
	dos + `"cleanup": {"command": "C.BAT", "args": ["{node}"]}`:                                              `"cleanup":{"command":"C.BAT","args":["{node}"],"timeout_ms":30000}`,
	`"cleanup": {"command": "/a{{b}"}`:                                                                       `"cleanup":{"command":"/a{{b}"`,
	`"sandbox": {}`:                                                                                          `"env_allowlist":[],"pty"`,
	`"sandbox": {"mode": "none", "process_tree": "process_group"}`:                                           `"sandbox":{"mode":"none","fail_closed":true}`,
	`"sandbox": {"mode": "restricted_user_process_group", "user": "u", "fail_closed?": false}`:               `"fail_closed":false,"user":"u","process_tree":"process_group"}`,
	`"sandbox": {"mode": "isolated", "network": true, "read": ["{manifest_dir}"], "write": ["/w"], "memory_mb": 64, "max_processes": 8}`: `"network":true,"read":["/home/doors"],"write":["/w"],"memory_mb":64,"max_processes":8}`,
}

// bad manifests that the schema refuses too, with the one error of each.
var bad = map[string]string{
	`"id": " "`:      "id: is empty",
	`"id": 7`:        "id: is a number",
	`"slug": "../x"`: `slug: "../x" is not a slug`,
	`"slug": "` + strings.Repeat("a", 129) + `"`: "slug: is too long",
	`"display_name": "\u001b[2J"`:                "display_name: holds the control character U+001B",
	`"description": "\u009b"`:                    "description: holds the control character U+009B",
	`"runtime": "wasm"`:                          "write external_pty, classic_dropfile, native, dos or remote",
	`"visibility": "mod_only"`:                   `visibility: "mod_only" is not known; write members, mods_only or sysop_only`,
	`"auth_scope": "board"`:                      `write "site" or {"board": "ID"}`,
	`"auth_scope": {}`:                           "auth_scope.board: is missing",
	`"auth_scope": {"board": ""}`:                "auth_scope.board: is empty",
	`"timeout_ms": 0`:                            "timeout_ms: 0 is too small",
	`"timeout_ms": 3153600000001`:                "is too large",
	`"max_nodes": -1`:                            "max_nodes: -1 is too small",
	`"daily_minutes": 0`:                         "daily_minutes: 0 is too small",
	`"command": "game"`:                          `command: "game" is not an absolute path`,
	`"command": null`:                            "command: is missing",
	`"working_dir": "{data_dir}"`:                `working_dir: "{data_dir}" cannot be used here`,
	`"args": "-x"`:                               "args: is text; write a list",
	`"args": [null]`:                             "args[0]: is null",
	`"env": {"lower": "x"}`:                      "env.lower: is not a variable's name",
	`"env": {"N": 1}`:                            "env.N: is a number",
	`"env_allowlist": ["NPM_TOKEN"]`:             `env_allowlist[0]: "NPM_TOKEN" looks like the name of a secret`,
	native + `"module": null`:                    "module: is missing; write hello or maze",
	native + `"io": "socket"`:                    "cannot inherit a socket",
	native + `"sandbox": {"mode": "isolated"}`:   "cannot be confined",
	classic + `"dropfile_formats": null`:         "dropfile_formats: a classic_dropfile door needs at least one dropfile",
	classic + `"dropfile_formats": ["pcboard"]`:  `dropfile_formats[0]: "pcboard" is not known`,
	classic + `"dropfile_formats": null, "dropfiles": [{"format": "door_sys", "path": "x"}]`: "dropfiles[0].path: a manifest never chooses",
	dos + `"command": "GAME"`:                                               "is not a DOS program",
	dos + `"dos": {"engine": "dosemu"}`:                                     "builtin or dosbox",
	dos + `"dos": {"cycles": "fast"}`:                                       "write auto, max or a count",
	dos + `"maintenance": {"schedule": "@daily", "command": "/games/m.sh"}`: "maintenance.command: \"/games/m.sh\" is not a DOS program",
	dos + `"cleanup": {"command": "/games/c.sh"}`:                           "is not a DOS program",
	`"cleanup": {"command": "C.EXE"}`:                                       "is not an absolute path",
	`"maintenance": {"schedule": "@daily", "command": "M.EXE"}`:             "is not an absolute path",
	`"sandbox": {"mode": "isolated", "networks": false}`:                    `sandbox.networks: is not a known key; did you mean "network"?`,
	`"sandbox": {"user": "u"}`:                                              "sandbox.mode: is missing",
	`"sandbox": {"mode": "restricted_user_process_group"}`:                  "sandbox.user: is missing",
	`"sandbox": {"mode": "none", "network": false}`:                         "sandbox.network: is not enforced",
	`"sandbox": {"mode": "isolated", "read": ["x"]}`:                        "sandbox.read[0]: \"x\" is not an absolute path",
}

// beyondSchema are bad in ways that only the validator sees.
var beyondSchema = map[string]string{
	native + `"module": "Foglet.Doors.Demo"`:     "is not known; write hello or maze",
	`"pty": true, "pty?": false`:                 "pty?: disagrees",
	`"command": "/bin/{lintel}"`:                 "cannot be used here",
	`"description": "\ud83c"`:                    "lost in a change of encoding",
	`"args": ["{user:handel}"]`:                  `args[0]: "{user:handel}" is not a known token; write {user:handle}`,
	`"args": ["{ node }"]`:                       "write {node}",
	`"args": ["{dropfile}"]`:                     "where FORMAT is chain_txt",
	`"args": ["{socket}"]`:                       `write "io": "socket"`,
	`"args": ["{dropfile:door_sys}"]`:            "writes no dropfiles",
	`"args": ["a\u0000"]`:                        "NUL",
	`"env": {"A": "\u0000"}`:                     "NUL",
	classic + `"args": ["{dropfile:chain_txt}"]`: "add chain_txt to its dropfiles",
	classic + `"dropfile_formats": ["door_sys", {"format": "door_sys", "encoding": "utf8"}]`: "given twice",
	dos + `"command": "..\\X.EXE"`:                                                   "is outside working_dir",
	dos + `"command": "/games2/X.EXE"`:                                               "is outside working_dir",
	dos + `"command": "D:\\X.EXE"`:                                                   "is outside working_dir",
	dos + `"command": "A|B.EXE"`:                                                     "DOS allows in no name",
	dos + `"args": ["a\r\nb"]`:                                                       "would end a DOS command",
	`"maintenance": {"schedule": "nightly", "command": "/m"}`:                        "is not a schedule",
	`"maintenance": {"schedule": "TZ=UTC", "command": "/m"}`:                         "only a time zone",
	`"maintenance": {"schedule": "0 0 30 2 *", "command": "/m"}`:                     "never comes",
	`"maintenance": {"schedule": "@daily", "command": "/m", "args": ["{user_dir}"]}`: "runs with no caller",
	`"cleanup": {"command": "/c", "args": ["{user:handle}"]}`:                        "write only {node}",
}

func mustLoad(t *testing.T, members string) *Manifest {
	t.Helper()
	m, problems := Parse("/home/doors/a.json", with(t, members), options)
	if problems != nil {
		t.Fatalf("%s:\n%v", members, problems)
	}
	return m
}

// roundTrip returns m's JSON, having checked that it loads to an equal value.
func roundTrip(t *testing.T, m *Manifest) []byte {
	t.Helper()
	data, err := json.Marshal(m)
	if err != nil {
		t.Fatal(err)
	}
	if again, problems := Parse(m.File, data, options); !reflect.DeepEqual(m, again) {
		t.Errorf("%s\nloads as %+v\n%v", data, again, problems)
	}
	return data
}

func TestGoodManifests(t *testing.T) {
	for members, want := range good {
		if got := roundTrip(t, mustLoad(t, members)); !strings.Contains(string(got), want) {
			t.Errorf("%s:\n got %s\nwant %s", members, got, want)
		}
	}
}

func TestBadManifests(t *testing.T) {
	for _, table := range []map[string]string{bad, beyondSchema} {
		for members, want := range table {
			m, problems := Parse("/a.json", with(t, members), options)
			if m != nil || len(problems) != 1 || !strings.Contains(problems.String(), want) {
				t.Errorf("%s:\n got %v\nwant %s", members, problems, want)
			}
		}
	}
}

func TestWarningsLeaveTheDoorUsable(t *testing.T) {
	for members, want := range map[string]string{
		`"idle_timeout": 5`:                                `idle_timeout: is not a known key and is ignored; did you mean "idle_timeout_ms"?`,
		`"dropfile_formats": ["door_sys"]`:                 "is ignored when runtime is external_pty",
		native + `"command": "/x"`:                         "command: is ignored",
		classic + `"dropfiles": [{"format": "chain_txt"}]`: "dropfile_formats: is ignored",
		`"sandbox": {"mode": "none", "user": "u"}`:         "sandbox.user: is ignored",
		`"cleanup": "by hand"`:                             "cleanup: is text, and is ignored",
		`"io": "socket"`:                                   "which socket",
		`"args": ["-n{node"]`:                              "no closing brace",
	} {
		m, problems := Parse("/a.json", with(t, members), options)
		if m == nil || len(problems) != 1 || !strings.Contains(problems.String(), want) {
			t.Fatalf("%s:\n got %v\nwant %s", members, problems, want)
		}
		roundTrip(t, m)
	}
}

func TestLooseSpellings(t *testing.T) {
	clean := mustLoad(t, classic+`"visibility": "mods_only", "dropfile_formats": ["door32_sys", "dorinfo_def"]`)
	loose := mustLoad(t, `"runtime": "Classic-Dropfile", "visibility": "Mods Only", "auth_scope": "SITE", "timeout_ms": "6e4", "slug": "a ",
		"output_encoding": "UTF-8", "pty": "yes", "dropfiles": ["DOOR32.SYS", {"format": "DORINFO1.DEF", "cwd": null}, "door32_sys"]`)
	if !reflect.DeepEqual(clean, loose) {
		t.Errorf("clean %+v\nloose %+v", clean, loose)
	}
}

func TestSecretsAreRefusedAndNeverShown(t *testing.T) {
	for _, name := range strings.Fields(`DATABASE_URL GAME_DB_URL DATABASE_READ_URL MONGODB_URI ECTO_IPV6 AWS_ACCESS_KEY_ID
		SECRET_KEY_BASE NPM_TOKEN PASSWORD MY_PASSWD GOOGLE_CREDENTIALS HEX_API_KEY APIKEY SSH_PRIVATE_KEY_FILE`) {
		m, problems := Parse("/a.json", with(t, `"env": {"`+name+`": "hunter2"}`), options)
		if text := problems.String(); m != nil || !strings.Contains(text, name) || strings.Contains(text, "hunter2") {
			t.Errorf("%s: %v", name, problems)
		}
	}
}

func TestAllProblemsComeTogetherInFileOrder(t *testing.T) {
	text := strings.NewReplacer(`"slug": "a", `, "", "60000", "-1", "/bin/game", "game").Replace(plain)
	_, problems := Parse("doors/a.json", []byte(text), options)
	want := `doors/a.json:1:1: slug: is missing; write the name that callers type, such as "lord"
doors/a.json:2:14: command: "game" is not an absolute path; start it with /, or with {manifest_dir}/ for a path beside this file
doors/a.json:2:61: timeout_ms: -1 is too small; write 1 or more`
	if problems.String() != want {
		t.Errorf("got\n%v\nwant\n%s", problems, want)
	}
}

func FuzzParse(f *testing.F) {
	for _, table := range []map[string]string{good, beyondSchema} {
		for members := range table {
			f.Add(with(f, members))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		m, problems := Parse("/home/{node}/a.json", data, options)
		if (m == nil) != problems.HasErrors() {
			t.Fatalf("manifest %v with problems %v", m, problems)
		}
		if m != nil {
			roundTrip(t, m)
		}
	})
}
