package shell

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const (
	one    = "        1 file(s) copied"
	none   = "        0 file(s) copied"
	bad    = "Bad command or file name"
	syntax = "Syntax error"
)

type files = map[string]string

// A script is a batch file, which runs with ECHO off and the arguments "one Two".
type script struct {
	name, text, shown string
	typed             string
	errorlevel        byte
	left              files // what files must then hold; "-" if they must be gone
}

func fixtures() files {
	return files{
		"c/a.txt": "A\r\n", "c/b.txt": "B\r\n\x1ahidden", "c/sub/s.dat": "S\r\n", "d/door.sys": "COM1:\r\n",
		"c/five.exe": "5", "c/cat.com": "cat", "c/env.com": "env", "c/broken.exe": "broken", "c/bnu.com": "9", "c/time.exe": "0",
		"c/both.com": "0", "c/both.exe": "0", "c/both.bat": "echo batch", "d/bin/far.exe": "0", "d/bin/five.com": "0",
		"c/other.bat": "echo %0 %1\r\nset FROM=other\r\n", "c/quit.bat": "@five\n@exit\n", "c/loop.bat": "for %%b in (1 2) do echo %1%%b",
	}
}

func runScripts(t *testing.T, scripts []script) {
	for _, c := range scripts {
		t.Run(c.name, func(t *testing.T) {
			all := fixtures()
			all["c/t.bat"] = "@echo off\r\n" + strings.ReplaceAll(c.text, "\n", "\r\n")
			sys := newSystem(t, all)
			sys.typed.Reset(c.typed)
			errorlevel := Run(sys, []string{"NODE=3"}, ` /C C:\T.BAT one Two`)
			if sys.shown() != c.shown || errorlevel != c.errorlevel {
				t.Errorf("got %q and errorlevel %d\nwant %q and %d", sys.shown(), errorlevel, c.shown, c.errorlevel)
			}
			for name, want := range c.left {
				got, err := os.ReadFile(filepath.Join(sys.dir, name))
				if err != nil {
					got = []byte("-")
				}
				if string(got) != want {
					t.Errorf("%s holds %q, want %q", name, got, want)
				}
			}
			if pipes, _ := filepath.Glob(filepath.Join(sys.dir, "*/*.$$$")); len(pipes) > 0 {
				t.Errorf("%v are left", pipes)
			}
		})
	}
}

var batchScripts = []script{
	{name: "variables", text: "echo %0 %1-%2-%3. %node%%none% 5%% 7%", shown: `C:\T.BAT one-Two-. 3 5% 7`},
	{name: "set", text: "set a=B c\nset NODE=\nset\nenv\nset x", shown: "A=B c|[A=B c]|" + syntax},
	{name: "shift", text: "shift\necho %0 %1.\nshift\nshift\nshift\necho -%0-", shown: "one Two.|--"},
	{name: "echo", text: "echo.\necho  a\necho:off\necho\nECHO.ON", shown: "| a|off|ECHO is off|ON"},
	{name: "echo on", text: "echo on\n:label\n@rem\nrem %1", shown: `|C:\>rem one`},
	{name: "errorlevel", text: "five\nif errorlevel 6 echo 6\nif errorlevel==5 echo 5\nif not errorlevel 6 if errorlevel 1 echo 1", shown: `[C:\FIVE.EXE]|5|1`, errorlevel: 5},
	{name: "compare", text: `if %1==one echo a
if "%2" == "two" echo no
if not "%3"=="" echo no
if "a b"=="a b" echo b
if (%3)==() echo c
if %3==x echo no`, shown: "a|b|c|" + syntax},
	{name: "exist", text: `if exist *.txt echo a
if exist sub echo no
if exist sub\nul echo b
if exist none\nul echo no
if exist d:\nul echo c
if not exist q:\nul echo d`, shown: "a|b|c|d"},
	{name: "goto", text: "goto :LongLabel1\necho no\n  :longlabel2 remark\necho a\ngoto none\necho no", shown: "a|Label not found"},
	{name: "loop", text: ":top\necho %1\nshift\nif not %1.==. goto top", shown: "one|Two"},
	{name: "call", text: "call other x\necho %FROM% %1", shown: "other x|other one"},
	{name: "chain", text: "other x\necho no", shown: "other x"},
	{name: "exit", text: "call quit\necho no", shown: `[C:\FIVE.EXE]`, errorlevel: 5},
	{name: "for", text: `for %%f in (x,*.txt sub\*.* *.no) do echo %%f`, shown: `x|A.TXT|B.TXT|sub\S.DAT`},
	{name: "for in for", text: "for %%a in (x y) do call loop %%a\nfor %%a in (x) do for %%b in (y) do echo no", shown: "x1|x2|y1|y2|FOR cannot be nested"},
	{name: "goto in for", text: "for %%a in (x y) do goto %%a\n:x\necho no\n:y\necho y", shown: "y"},
	{name: "Ctrl-Z", text: "echo a\x1a\necho no", shown: "a"},
	{name: "rewritten", text: "echo echo added>>t.bat\n", shown: "added"},
	{name: "deleted", text: "del t.bat\necho no", shown: "Batch file missing"},
	{name: "redirect", text: "echo a >x\n>>x echo b\ncat<x>y\necho \"<\"\nrem >z\ncat <none\necho >", shown: `"<"|File not found|` + syntax,
		left: files{"c/Y": "[a \r\nb]\r\n", "c/Z": ""}},
	{name: "append after Ctrl-Z", text: "copy a.txt+a.txt x>nul\necho c>>x", left: files{"c/X": "A\r\nA\r\nc\r\n"}},
	{name: "remark", text: "rem START <node> | more\n:: a > b", left: files{"c/B": "-"}},
	{name: "pipe", text: "echo a|cat|cat\necho a|", shown: "[[a]]|" + syntax},
	{name: "long line", text: "rem " + strings.Repeat("x", 3*maxLine) + "\necho a", shown: "a"},
	{name: "long tail", text: "both " + strings.Repeat("x", 200), shown: `[C:\BOTH.COM ` + strings.Repeat("x", maxTail-1) + "]"},
	{name: "full environment", text: "for %%v in (a b c d e) do set %%v=" + strings.Repeat("x", 900) + "\necho -%e%-", shown: "Out of environment space|--"},
	{name: "endless calls", text: "call t\ncall t", shown: "Batch files or shells are nested too deeply"},
	{name: "endless shells", text: "command /c t", shown: "Batch files or shells are nested too deeply"},
	{name: "stopped", text: ":top\ngoto top"},
}

var commandScripts = []script{
	{name: "search", text: `both/x
both.exe
call both.bat
far
path c:\none;d:\bin\
far  a
time.exe
a.txt
broken
five`, shown: `[C:\BOTH.COM/x]|[C:\BOTH.EXE]|batch|` + bad + `|[D:\BIN\FAR.EXE  a]|[C:\TIME.EXE]|` + bad +
		`|Cannot execute C:\BROKEN.EXE: Access denied|[C:\FIVE.EXE]`, errorlevel: 5},
	{name: "drivers", text: "five>nul\nlh /l:1 bnu /p1\nc:\\fossil\\bnu.com\nmode con rate=32\nrescan\nloadfix -64 both a", shown: `[C:\BOTH.COM a]`},
	{name: "folders", text: "cd\\sub\ncd\ncd..\ncd d:bin\ncd d:\nd:\ncd\nq:\ncd none\nmd new\nmd new\nrd new\nrd new", shown: `C:\SUB|D:\BIN|D:\BIN|` +
		"Invalid drive specification|Invalid directory|Unable to create directory|" + string(errRemoveDir)},
	{name: "pushd", text: "pushd d:\\bin\ntruename x\npopd\npopd\ncd", shown: `D:\BIN\X|C:\`},
	{name: "del", text: "del *.txt\nerase sub\ndel none\ndel", shown: "File not found|Required parameter missing",
		left: files{"c/a.txt": "-", "c/b.txt": "-", "c/sub/s.dat": "-", "c/five.exe": "5"}},
	{name: "ren", text: "ren a.txt b.txt\nren *.txt *.old\nren sub\\s.dat ?x.*", shown: string(errRename), left: files{"c/A.OLD": "A\r\n", "c/sub/SX.DAT": "S\r\n"}},
	{name: "type", text: "type b.txt\ntype none\ntype a.txt>>a.txt", shown: "B|File not found - none", left: files{"c/a.txt": "A\r\nA\r\n"}},
	{name: "copy", text: "copy d:\\door.sys\ncopy/y *.txt sub\\*.bak\ncopy sub d:>nul", shown: one + "|        2 file(s) copied",
		left: files{"c/DOOR.SYS": "COM1:\r\n", "c/sub/B.BAK": "B\r\n\x1ahidden", "d/S.DAT": "S\r\n"}},
	{name: "join", text: "ctty nul\ncopy b.txt + none + a.txt x\ncopy /b b.txt+a.txt y\ncopy *.txt z\ncopy b.txt /a w /b\ncopy a.txt+b.txt",
		left: files{"c/X": "B\r\nA\r\n\x1a", "c/Y": "B\r\n\x1ahiddenA\r\n", "c/Z": "A\r\nB\r\n\x1a", "c/W": "B\r\n", "c/a.txt": "A\r\nB\r\n\x1a"}},
	{name: "copy loses nothing", text: "copy a.txt\ncopy none a.txt\ncopy b.txt+a.txt a.txt", left: files{"c/a.txt": "A\r\n"},
		shown: string(errOntoItself) + "|" + none + "|File not found - none|" + none + "|" + string(errLost) + "|" + none},
	{name: "devices", text: "copy b.txt con:\ncopy con x>nul\ncopy nul a.txt>nul", typed: "typed\x1a\r\n", shown: "B|" + one, left: files{"c/X": "typed", "c/a.txt": ""}},
	{name: "move", text: "move a.txt sub\nmove /y b.txt d:\\door.sys>nul\nmove sub new\nmove *.exe x", shown: `C:\A.TXT => C:\SUB\A.TXT [OK]|` + string(errMoveSeveral), errorlevel: 1,
		left: files{"c/NEW/A.TXT": "A\r\n", "c/b.txt": "-", "d/door.sys": "B\r\n\x1ahidden"}},
	{name: "attrib", text: "attrib +r +h *.txt\nattrib -R b.txt\ndel *.txt\nattrib *.txt", shown: `Access denied|  A    R     C:\A.TXT`},
	{name: "dir", text: "dir /b .txt\ndir/b/ad\ndir both /b\ndir none", shown: "A.TXT|B.TXT|SUB|BOTH.BAT|BOTH.COM|BOTH.EXE|File not found"},
	{name: "choice", text: "choice /c:abc Which? \nif errorlevel 2 choice /n /t:y,5", typed: "xb", shown: "Which? [A,B,C]?B|Y", errorlevel: 1},
	{name: "pause", text: "echo no\ncls\npause\nchoice /n", typed: "yn", shown: "Press any key to continue . . .|N", errorlevel: 2},
	{name: "command", text: "z:\\command.com /e:512 /c quit\ncommand /cset NODE=4\necho %NODE%\ncommand /c five>nul", shown: `[C:\FIVE.EXE]|3`, errorlevel: 5},
	{name: "ctty", text: "ctty nul>nul\necho no\nctty con\necho a\nctty x", shown: "a|Invalid device"},
	{name: "state", text: "verify on\nverify\nbreak\npath\ndate\ntime\nver\nvol d:", shown: "VERIFY is on|BREAK is off|No Path|" +
		"Current date is Thu 08-24-1995|Current time is 1:02:03.00p||MS-DOS Version 6.22|| Volume in drive D has no label"},
}

func TestBatchFiles(t *testing.T) { runScripts(t, batchScripts) }

func TestCommands(t *testing.T) { runScripts(t, commandScripts) }

func TestPrompt(t *testing.T) {
	sys := newSystem(t, files{"c/quiet.bat": "@echo off"})
	sys.typed.Reset("quiet\r\nnone x\r\nfor %a in (%NODE%) do @echo %a\r\n")
	Run(sys, []string{"NODE=3"}, `C:\ /P /K prompt $n$q$$`)
	if want := "|C=$|C=$" + bad + "||C=$3||C=$"; sys.shown() != want || !slices.Equal(sys.notFound, []string{"none"}) {
		t.Errorf("got %q, want %q; not found: %q", sys.shown(), want, sys.notFound)
	}
}

func TestCopyKeepsTheTimeThatDirShows(t *testing.T) {
	sys := newSystem(t, files{"c/a.txt": strings.Repeat("x", 1234)})
	Run(sys, nil, "/C copy a.txt d:")
	Run(sys, nil, "/C dir d:")
	if want := ` Directory of D:\||A        TXT         1,234 03-04-94   5:06p|        1 file(s)          1,234 bytes|`; !strings.Contains(sys.shown(), want) {
		t.Errorf("%q lacks %q", sys.shown(), want)
	}
}

func TestStoppedMoveLosesNothing(t *testing.T) {
	const size = breathEvery + 1
	for breaths := range 6 {
		sys := newSystem(t, files{"c/a": strings.Repeat("x", size)})
		sys.breaths = breaths
		Run(sys, nil, "/C move a d:")
		from, _ := sys.drives.Stat(`C:\A`)
		to, _ := sys.drives.Stat(`D:\A`)
		if from.Size != size && to.Size != size {
			t.Errorf("stopped after %d breaths, the files have %d and %d bytes", breaths, from.Size, to.Size)
		}
	}
}

// FuzzBatchFile relies on the fake's checks: no handle is used when closed, and none is left.
func FuzzBatchFile(f *testing.F) {
	for _, c := range slices.Concat(batchScripts, commandScripts) {
		f.Add(c.text, "/C T one Two")
	}
	f.Fuzz(func(t *testing.T, text, tail string) {
		sys := newSystem(t, files{"c/t.bat": text, "c/a.txt": "A", "c/sub/s.dat": "S", "c/cat.com": "cat"})
		sys.breaths = 200
		sys.typed.Reset(text)
		Run(sys, nil, tail)
	})
}

func FuzzParse(f *testing.F) {
	for _, c := range slices.Concat(batchScripts, commandScripts) {
		for line := range strings.Lines(c.text) {
			f.Add(line)
		}
	}
	f.Fuzz(func(t *testing.T, line string) {
		s := &shell{env: environment{"A=" + line}, batch: &batch{arguments: []string{line}}}
		if len(s.expand(line)) > maxLine || len(s.expandTyped(line)) > maxLine {
			t.Errorf("%q grows beyond a line", line)
		}
		if stages, err := parseLine(line); !strings.ContainsAny(line, "<>|") && (err != nil || !slices.Equal(stages, []stage{{text: line}})) {
			t.Errorf("%q became %+v, %v", line, stages, err)
		}
		if sources, _, err := parseCopy(line); err == nil && len(sources) == 0 {
			t.Errorf("%q copies nothing", line)
		}
		if q, _ := parseQuestion(line); q.keys == "" {
			t.Errorf("%q leaves no key to press", line)
		}
	})
}
