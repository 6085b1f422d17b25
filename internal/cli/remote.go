package cli

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/anmitsu/go-shlex"
	"github.com/spf13/cobra"

	"lintel/internal/account"
	"lintel/internal/board"
	"lintel/internal/front"
	"lintel/internal/lobby"
	"lintel/internal/terminal/term"
)

// answer serves one session: the lobby, a door or a command.
func answer(s front.Session) int {
	call, terminal := s.Call, s.Call.Terminal()
	ctx := call.Context()
	a := &app{in: terminal, out: textWriter(call, terminal), err: textWriter(call, s.Stderr), call: call}
	welcome := lobby.Options{Register: s.New, OfferKey: s.Key, Door: s.Door, Returning: s.Returning}

	args, err := splitCommand(s.Command)
	if len(args) == 1 && slices.Contains(laterVerbs, args[0]) && call.Door(args[0]) != nil {
		args = []string{"play", args[0]}
	}
	switch {
	case s.DoorOnly:
		return a.report(a.play(ctx, s.Door))
	case err != nil:
		return a.report(fmt.Errorf("cannot read the command: %w", err))
	case len(args) == 0 && !terminal.TTY():
		return a.report(errors.New("the lobby needs a terminal; call with ssh -t, or give a command such as help"))
	case len(args) == 0:
		lobby.Run(ctx, call, welcome)
		return 0
	}

	slug, plain := doorAskedFor(args)
	if (plain || args[0] == "play") && terminal.TTY() && call.IsGuest() && !lobby.LogIn(ctx, call, welcome) {
		return 1
	}
	// A door is opened without the command tree, which its caller would hold for the whole run.
	if plain {
		return a.report(a.play(ctx, slug))
	}
	who, err := call.Member()
	if err != nil {
		return a.report(err)
	}
	root := a.remoteTree()
	root.CompletionOptions.DisableDefaultCmd = true
	root.Annotations = map[string]string{cobra.CommandDisplayNameAnnotation: "ssh HOST"}
	prune(root, func(r reach) bool { return r.allows(who.Role) })
	return a.execute(ctx, root, args)
}

// laterVerbs give way to a door with that slug, which callers could open by its bare name before the command was there.
var laterVerbs = []string{"partner", "wall", "news", "inbox", "tell", "note", "messages", "bulletin", "ignore", "unignore"}

// speech matches the commands whose text is a sentence, in which an apostrophe quotes nothing.
var speech = regexp.MustCompile(`^\s*(wall|note|tell\s+[\w.-]+|news\s+add)\s+[^\s'"]`)

// splitCommand finds the words as a shell does. The library drops an empty
// one, so each is filled with a NUL, which no argument can hold, until it is out.
func splitCommand(command string) ([]string, error) {
	if speech.MatchString(command) {
		return strings.FieldsFunc(command, func(r rune) bool { return r == ' ' }), nil
	}
	words, err := shlex.Split(strings.NewReplacer(`''`, "'\x00'", `""`, "\"\x00\"").Replace(command), true)
	for i, word := range words {
		words[i] = strings.ReplaceAll(word, "\x00", "")
	}
	return words, err
}

func (a *app) remoteTree() *cobra.Command {
	root := a.tree()
	root.AddCommand(a.callerCommands()...)
	root.AddCommand(a.speechCommands()...)
	return root
}

// sshVerbs holds the first word of every command that some role can run over SSH.
var sshVerbs = struct {
	sync.Once
	names map[string]bool
}{}

func isSSHVerb(word string) bool {
	sshVerbs.Do(func() {
		root := new(app).remoteTree()
		prune(root, func(r reach) bool { return r.allows(account.Sysop) })
		sshVerbs.names = map[string]bool{"help": true}
		for _, cmd := range root.Commands() {
			sshVerbs.names[cmd.Name()] = true
		}
	})
	return sshVerbs.names[word]
}

// doorAskedFor knows "play SLUG", and a bare SLUG that is no command.
func doorAskedFor(args []string) (slug string, ok bool) {
	slug = args[len(args)-1]
	ok = len(args) == 2 && args[0] == "play" || len(args) == 1 && !isSSHVerb(slug)
	return slug, ok && !strings.HasPrefix(slug, "-")
}

// textWriter adapts a command's text to a terminal, which is raw. A script gets it as it is.
func textWriter(call *board.Call, w io.Writer) io.Writer {
	if !call.Terminal().TTY() {
		return w
	}
	return crlf{term.Output(w, term.UTF8, call.Terminal().Charset())}
}

type crlf struct{ w io.Writer }

func (c crlf) Write(p []byte) (int, error) {
	if _, err := c.w.Write(bytes.ReplaceAll(p, []byte("\n"), []byte("\r\n"))); err != nil {
		return 0, err
	}
	return len(p), nil
}
