package cli

import (
	"fmt"
	"io"
	"log/slog"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"lintel/internal/audit"
	"lintel/internal/board"
	"lintel/internal/board/gate"
	"lintel/internal/config/manifest"
	"lintel/internal/config/settings"
	"lintel/internal/door"
	"lintel/internal/door/dos/dosbox"
	"lintel/internal/door/dropfile"
	"lintel/internal/door/sandbox"
	"lintel/internal/terminal/caller"
)

// dryRun prints what a trial would be started with.
func (a *app) dryRun(t board.Trial) error {
	h, err := a.home()
	if err != nil {
		return err
	}
	s, err := settings.Load(h.Settings())
	if err != nil {
		return err
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	t.Door = withoutSecrets(t.Door)
	t.Terminal = caller.New(strings.NewReader(""), io.Discard, a.ownInfo())
	defer t.Terminal.HangUp()
	l, err := board.PlanTrial(board.Options{Home: h, Settings: s, Lintel: self, Log: slog.New(slog.DiscardHandler)}, t)
	if err != nil {
		return err
	}
	p := planPrinter{out: a.out}
	p.command(l)
	p.sandbox(l)
	p.dropfiles(l)
	if p.failed {
		return exitStatus(gate.StatusUnavailable)
	}
	return nil
}

// withoutSecrets redacts at the source, so that no part of the plan can show a value.
func withoutSecrets(m *manifest.Manifest) *manifest.Manifest {
	shown := *m
	shown.Env = maps.Clone(m.Env)
	for name := range shown.Env {
		if !slices.Contains(m.EnvAllowlist, name) {
			shown.Env[name] = audit.Redacted
		}
	}
	return &shown
}

type planPrinter struct {
	out    io.Writer
	begun  bool
	failed bool
}

func (p *planPrinter) section(title string, lines ...string) {
	if p.begun {
		fmt.Fprintln(p.out)
	}
	p.begun = true
	fmt.Fprintln(p.out, title)
	for _, line := range lines {
		fmt.Fprintln(p.out, " ", line)
	}
}

func (p *planPrinter) fail(err error) {
	p.failed = true
	fmt.Fprintln(p.out, "  This would fail:", err)
}

func (p *planPrinter) command(l *door.Launch) {
	switch m := l.Manifest; m.Runtime {
	case manifest.RuntimeNative:
		p.section("Command", shellLine(append([]string{m.Module}, l.Args()...))+" (a module inside Lintel, with no environment of its own)")
	case manifest.RuntimeRemote:
		p.section("Call", describeRemote(m.Remote))
	case manifest.RuntimeDOS:
		p.dosMachine(l)
	default:
		p.section("Command", shellLine(append([]string{m.Command}, l.Args()...)))
		p.section("Folder", l.Dir())
		p.section("Environment", l.Environ()...)
	}
}

func (p *planPrinter) dosMachine(l *door.Launch) {
	machine, err := l.DOSMachine()
	onDOSBox := door.RunsOn(l.Manifest, manifest.EngineDOSBox)
	var config string
	if err == nil && onDOSBox {
		config, err = dosbox.Config(machine)
	}
	p.section("Command", machine.Program.Path+machine.Program.Tail)
	if err != nil {
		p.fail(err)
		return
	}
	folders := []string{fmt.Sprintf(`%c:\`, machine.Start)}
	for _, d := range machine.Drives {
		folders = append(folders, fmt.Sprintf("%c: is %s", d.Letter, d.Dir))
	}
	p.section("Folder", folders...)
	var env []string
	for _, name := range slices.Sorted(maps.Keys(machine.Env)) {
		env = append(env, name+"="+machine.Env[name])
	}
	p.section("Environment", env...)
	p.section("Engine", string(door.DOSEngine(l.Manifest)))
	if !onDOSBox {
		return
	}
	if _, err := dosbox.Find(); err != nil {
		p.fail(err)
	}
	p.section("DOSBox configuration (COM1 is added at the start)", strings.Split(strings.TrimSpace(config), "\n")...)
}

func (p *planPrinter) sandbox(l *door.Launch) {
	s := l.Sandbox
	if l.Manifest.Remote != nil {
		return // nothing runs here
	}
	if !sandbox.Confines(s) {
		p.section("Sandbox", "none: the door can do whatever the server's user can")
		return
	}
	facts := fmt.Sprintf("%s, fail_closed %t", s.Mode, s.FailClosed)
	if s.User != "" {
		facts += ", as the user " + s.User
	}
	p.section("Sandbox", facts)
	if s.Mode != manifest.SandboxIsolated {
		return
	}
	if argv, err := l.BwrapArgv(); err != nil {
		p.fail(err)
	} else {
		fmt.Fprintln(p.out, " ", strings.ReplaceAll(shellLine(argv), " --", " \\\n    --"))
	}
}

func (p *planPrinter) dropfiles(l *door.Launch) {
	if len(l.Manifest.Dropfiles) == 0 {
		p.section("Dropfiles", "none")
	}
	for _, d := range l.Manifest.Dropfiles {
		p.section(fmt.Sprintf("Dropfile %s (%s)", filepath.Join(l.NodeDir(), dropfile.Name(d.Format)), d.Encoding))
		for i, line := range dropfile.Lines(d.Format, l.Facts()) {
			// A long path must not push every meaning off the screen.
			fmt.Fprintf(p.out, "  %2d  %-24s  %s\n", i+1, line.Value, line.Meaning)
		}
	}
}

var shellSafe = regexp.MustCompile(`^[A-Za-z0-9_@%+=:,./-]+$`)

// shellLine writes words as a POSIX shell would take them.
func shellLine(words []string) string {
	quoted := slices.Clone(words)
	for i, word := range words {
		if !shellSafe.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
