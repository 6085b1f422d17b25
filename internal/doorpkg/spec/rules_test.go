package spec

import (
	"strings"
	"testing"

	"lintel/internal/config/jsonfile"
)

// rule has the members that make a manifest pass and those that make it fail,
// with what the one problem then says.
type rule struct {
	name       string
	in         where
	pass, fail string
	says       string
}

type where int

const (
	inBoth where = iota
	inGeogram
	inPlus
	inDoor
)

func long(n int) string { return `"` + strings.Repeat("é", n) + `"` }

func hook(members string) string {
	return `{"label": "Scores", "entry_point": "door.json", ` + members + `}`
}

func extension(hooks ...string) string {
	return `"kind": "extension", "entry_points": null, "extends": [{"app": "lord", "hooks": [` + strings.Join(hooks, ",") + `]}]`
}

var tab = hook(`"type": "tab", "id": "scores"`)

func rules() []rule {
	all := []rule{
		{"kind", inGeogram, `"kind": "App"`, `"kind": "game"`, "write app or extension"},
		{"kind is required", inGeogram, ``, `"kind": null`, "kind: is missing"},
		{"type", inPlus, `"type": "system"`, `"type": "app"`, "write module, system or world"},
		{"a world is an app", inPlus, `"type": "world"`, `"type": "world", "systems": ["lord"]`, "an app extends nothing"},
		{"id", inBoth, `"id": "org.bbs.my-door"`, `"id": "My Door"`, "not a reverse domain"},
		{"id is required", inGeogram, ``, `"id": null`, "id: is missing"},
		{"id as Foundry's newer name", inPlus, `"name": null, "id": "quest"`, `"name": null, "id": "Quest"`, "not a folder name"},
		{"underscore", inGeogram, `"folder_name": "my-door"`, `"folder_name": "my_door"`, "underscore"},
		{"underscore", inPlus, `"name": "my_door"`, `"name": null, "folder_name": "my_door"`, "underscore"},
		{"name", inGeogram, `"name": ` + long(64), `"name": ` + long(65), "at most 64"},
		{"title", inPlus, `"title": ` + long(64), `"title": ` + long(65), "at most 64"},
		{"description", inBoth, `"description": ` + long(256), `"description": ` + long(257), "at most 256"},
		{"control characters", inBoth, `"description": "a b"`, `"description": "a\u001b[2J"`, "control character"},
		{"version", inBoth, `"version": "1.0.0-rc.1+b2"`, `"version": "1.0"`, "not a semantic version"},
		{"version is text", inBoth, `"version": "0.10.0"`, `"version": 0.10`, "would sort below"},
		{"version is required", inBoth, ``, `"version": null`, "version: is missing"},
		{"an entry point", inBoth, `"entry_points": {"cli": "door.json"}`, `"entry_points": {}`, "no entry point"},
		{"api", inBoth, `"entry_points": {"api": "api.json"}`, `"entry_points": {"api": "door.json"}`, "no maintenance"},
		{"JavaScript", inBoth, ``, `"entry_points": {"gui": "main.js"}`, "JavaScript for another host"},
		{"entry point exists", inBoth, `"entry_points": {"gui": "./door.json"}`, `"entry_points": {"gui": "none.json"}`, "does not exist"},
		{"entry point is a file", inBoth, ``, `"entry_points": {"gui": "game"}`, "is a folder"},
		{"platforms", inBoth, `"platforms": ["desktop"]`, `"platforms": []`, "names no platform"},
		{"known platform", inBoth, `"platforms": ["dos"]`, `"platforms": ["windows"]`, "is not known"},
		{"Geogram's platforms", inGeogram, `"platforms": ["desktop"]`, `"platforms": ["desktop", "mobile"]`, "warning: platforms[1]"},
		{"system fits", inBoth, `"platforms": ["darwin", "linux"]`, `"platforms": ["darwin"]`, "this machine is linux/amd64"},
		{"processor fits", inBoth, `"platforms": ["linux/amd64"]`, `"platforms": ["linux/arm64"]`, "this machine is linux/amd64"},
		{"permissions", inBoth, `"permissions": ["storage", "network", "host_read"]`, `"permissions": ["root"]`, "is not known"},
		{"least Lintel", inGeogram, `"min_lintel_version": "1.4.2"`, `"min_lintel_version": "1.10.0"`, "update Lintel"},
		{"least Lintel", inPlus, `"minimumCoreVersion": "1.4"`, `"minimumCoreVersion": "1.4.3"`, "update Lintel"},
		{"spellings agree", inBoth, `"minimumCoreVersion": "1.0", "min_lintel_version": "1.0"`, `"minimumCoreVersion": "9.0", "min_lintel_version": "1.0"`, "keep one"},
		{"compatible Lintel", inBoth, `"compatibleCoreVersion": "1.4"`, `"compatibleCoreVersion": "1.4.1"`, "warning: compatibleCoreVersion"},
		{"dependency", inBoth, `"dependencies": [{"name": "org.bbs.dice", "type": "module"}]`, `"dependencies": [{"name": "../dice"}]`, "cannot name a package"},
		{"dependency's manifest", inBoth, `"dependencies": [{"name": "dice", "manifest": "https://example.com/m.json"}]`, `"dependencies": [{"name": "dice", "manifest": "m.json"}]`, "not a URL"},
		{"cycle", inBoth, `"dependencies": [{"name": "dice"}]`, `"dependencies": [{"name": "quest"}]`, "cycle"},
		{"library", inBoth, `"library": true, "entry_points": null`, `"library": false, "entry_points": null`, "no entry point"},
		{"library is not listed", inBoth, `"library": true, "entry_points": {}`, `"library": true`, "warning: entry_points"},
		{"extends", inBoth, extension(tab), `"kind": "extension"`, "must say what it extends"},
		{"systems", inPlus, `"systems": ["lord"], "hooks": [` + tab + `]`, `"systems": [], "hooks": [` + tab + `]`, "belong to no door"},
		{"systems with hooks", inPlus, `"systems": [{"app": "lord", "hooks": [` + tab + `]}]`, `"systems": [{"hooks": []}]`, "app: is missing"},
		{"hook id is unique", inBoth, extension(tab, hook(`"type": "tab", "id": "news"`)), extension(tab, tab), "another hook"},
		{"hook id", inBoth, extension(tab), extension(hook(`"type": "tab", "id": "a/b"`)), "not a hook's id"},
		{"hook label", inBoth, extension(tab), extension(`{"type": "tab", "id": "a", "entry_point": "door.json"}`), "label: is missing"},
		{"hook entry point", inBoth, extension(tab), extension(`{"type": "tab", "id": "a", "label": "A", "entry_point": "main.js"}`), "JavaScript"},
		{"hook function", inBoth, extension(hook(`"type": "tab", "id": "a", "function": "top"`)), extension(hook(`"type": "tab", "id": "a", "function": "a\u0000"`)), "control character"},
		{"hook icon", inBoth, extension(hook(`"type": "tab", "id": "a", "icon": "satellite_alt"`)), extension(hook(`"type": "tab", "id": "a", "icon": "fake.png"`)), "not a PNG"},
		{"translations", inGeogram, `"translations": {"pt-BR": {"name": "Busca"}}`, `"translations": {"Portuguese": {"name": "Busca"}}`, "not a language code"},
		{"translated length", inBoth, `"translations": {"pt": {"name": ` + long(64) + `}}`, `"translations": {"pt": {"name": ` + long(65) + `}}`, "at most 64"},
		{"translated hook", inBoth, extension(tab) + `, "translations": {"pt": {"hooks": {"scores": "Pontos"}}}`, extension(tab) + `, "translations": {"pt": {"hooks": {"score": "Pontos"}}}`, `did you mean "scores"`},
		{"languages", inPlus, `"languages": [{"lang": "pt", "name": "Português", "path": "pt.json"}]`, `"languages": [{"lang": "pt", "path": "broken.json"}]`, "broken.json:1:10: name"},
		{"author", inGeogram, `"author": {"npub": "npub1x"}`, `"author": {"name": 3}`, "is a number"},
		{"dependency with no name", inBoth, `"dependencies": [{"manifest": "https://example.com/m.json"}, {"id": "dice"}]`, `"dependencies": [{"type": "module"}]`, "name: is missing"},
		{"authors", inPlus, `"author": "A", "authors": ["B", {"name": "C", "url": "u", "email": "e", "discord": "d", "twitter": "t", "reddit": "r"}]`, `"authors": [3]`, "is a number"},
		{"icon", inGeogram, `"icon": "icon.png"`, `"icon": "fake.png"`, "not a PNG"},
		{"icon", inPlus, `"media": [{"type": "icon", "url": "icon.png"}]`, `"media": [{"type": "icon", "url": "fake.png"}]`, "not a PNG"},
		{"media", inBoth, `"media": [{"type": "video", "url": "https://example.com/v", "loop": true}]`, `"media": [{"type": "song", "url": "cover.ans"}]`, "is not known"},
		{"packs", inBoth, `"packs": [{"name": "world", "label": "World", "path": "game"}]`, `"packs": [{"name": "world", "path": "none"}]`, "does not exist"},
		{"includes", inBoth, `"includes": ["game/"]`, `"includes": ["none"]`, "does not exist"},
		{"relative", inBoth, `"includes": ["run.sh"]`, `"includes": ["/bin/sh"]`, "not a relative path"},
		{"slashes", inBoth, `"includes": ["game/maps"]`, `"includes": ["game\\maps"]`, "backslash"},
		{"inside", inBoth, `"includes": ["game/../run.sh"]`, `"includes": ["../secret"]`, "leaves the package"},
		{"link", inBoth, `"includes": ["in"]`, `"includes": ["out"]`, "through a link"},
		{"linked folder", inBoth, ``, `"includes": ["up/secret"]`, "through a link"},
		{"absolute link", inBoth, ``, `"includes": ["absolute"]`, "through a link"},
		{"signature", inBoth, ``, `"includes": ["lintel.sig"]`, "signature"},
		{"manifest", inBoth, `"manifest": "https://example.com/m.json"`, `"manifest": "example.com/m.json"`, "not a URL"},
		{"download", inBoth, `"download": "https://example.com/q.zip"`, `"download": "q.zip"`, "not a URL"},
		{"readme", inBoth, `"readme": "README.md"`, `"readme": "NONE.md"`, "does not exist"},
		{"changelog", inBoth, `"changelog": "https://example.com/c"`, `"changelog": "../secret"`, "leaves the package"},

		{"door's own rules", inDoor, ``, `"visibility": "all"`, "door.json:"},
		{"native", inDoor, ``, `"runtime": "native", "module": "hello"`, "a package cannot have one"},
		{"system program", inDoor, `"command": "/bin/sh"`, `"command": "/usr/../home/me/game"`, "neither in the package"},
		{"command is inside", inDoor, `"command": "{manifest_dir}/in"`, `"command": "{manifest_dir}/../secret"`, "leaves the package"},
		{"command exists", inDoor, ``, `"command": "{manifest_dir}/none"`, "does not exist"},
		{"working_dir", inDoor, ``, `"working_dir": "/tmp"`, "not inside the package"},
		{"working_dir by a link", inDoor, ``, `"working_dir": "{manifest_dir}/up"`, "through a link"},
		{"working_dir is packed", inDoor, `"working_dir": "{manifest_dir}/game", "args": ["{manifest_dir}/game"]`, `"working_dir": "{manifest_dir}/game"`, "warning: working_dir"},
		{"path argument", inDoor, `"args": ["--art={manifest_dir}/cover.ans"]`, `"args": ["--art={manifest_dir}/none"]`, "does not exist"},
		{"Lintel as command", inDoor, ``, `"command": "{lintel}"`, "cannot run Lintel"},
		{"Lintel as argument", inDoor, `"args": ["{{lintel}"]`, `"args": ["x{lintel}"]`, "cannot run Lintel"},
		{"Lintel as cleanup", inDoor, nightly, `"cleanup": {"command": "{lintel}"}`, "cannot run Lintel"},
		{"Lintel as maintenance", inDoor, nightly, `"maintenance": {"schedule": "@daily", "command": "{lintel}"}`, "cannot run Lintel"},
		{"sandbox narrows", inDoor, `"sandbox": {"mode": "isolated", "memory_mb": 64, "max_processes": 4}`, `"sandbox": {"mode": "isolated", "network": true}`, "warning: sandbox.network"},
		{"sandbox stays", inDoor, ``, `"sandbox": {"mode": "none"}`, "warning: sandbox.mode"},
		{"a door's own rules", inDoor, `"env_allowlist": ["TERM"]`, `"env_allowlist": ["NPM_TOKEN"]`, "env_allowlist"},
	}
	for in, key := range map[where]string{inGeogram: "folder_name", inPlus: "name"} {
		for _, n := range [][3]string{
			{"ab", "a", "2 to 64"}, {strings.Repeat("a", 64), strings.Repeat("a", 65), "2 to 64"},
			{"d3", "3d", "starting with a letter"}, {"quest", "Quest", "not a folder name"}, {"a-b", "a/b", "not a folder name"},
			{"a-b", "a--b", "hyphens"}, {"a-b", "ab-", "hyphens"}, {"server", "serve", "reserved"}, {"my-doors", "doors", "reserved"},
			{"install-ed", "INSTALLED", "reserved"}, {"extension", "extensions", "reserved"},
		} {
			all = append(all, rule{key + " " + n[1], in, `"` + key + `": "` + n[0] + `"`, `"` + key + `": "` + n[1] + `"`, n[2]})
		}
	}
	for _, kind := range []string{"tab", "widget", "action", "settings", "data_type"} {
		all = append(all, rule{kind, inBoth, extension(hook(`"id": "a", "type": "` + kind + `"`)), extension(hook(`"id": "a", "type": "x` + kind + `"`)), "is not known"})
	}
	for _, key := range []string{"repository", "url", "bugs", "license"} {
		all = append(all, rule{key, inBoth, `"` + key + `": "https://example.com"`, `"` + key + `": "a\u202eb"`, "control character"})
	}
	for _, key := range []string{"scripts", "esmodules", "styles", "socket"} {
		all = append(all, rule{key, inBoth, ``, `"` + key + `": ["none.js"]`, "warning: " + key + ": is for a browser"})
	}
	return all
}

func TestEveryRuleHasAFileThatPassesAndOneThatFails(t *testing.T) {
	dir := fixture(t)
	for _, r := range rules() {
		for style, base := range map[string]string{"geogram": geogram, "plus": plus} {
			if r.in == inGeogram && base != geogram || r.in == inPlus && base != plus {
				continue
			}
			t.Run(r.name+"/"+style, func(t *testing.T) {
				load := func(members string) (*Package, jsonfile.Problems) {
					top, door := members, ""
					if r.in == inDoor {
						top, door = "", members
					}
					write(t, dir, "manifest.json", with(t, base, top))
					write(t, dir, "door.json", with(t, plainDoor, door))
					return Load(dir, options)
				}
				if p, problems := load(r.pass); p == nil || len(problems) > 0 {
					t.Errorf("%s should pass:\n%s", r.pass, problems)
				}
				p, problems := load(r.fail)
				if len(problems) != 1 || !strings.Contains(problems.String(), r.says) || problems[0].Line == 0 {
					t.Fatalf("%s should give one placed problem that says %q:\n%s", r.fail, r.says, problems)
				}
				if warns := strings.HasPrefix(r.says, "warning") || strings.HasPrefix(r.says, "did you mean"); warns != (p != nil) {
					t.Errorf("loaded is %v with %s", p != nil, problems)
				}
			})
		}
	}
}
