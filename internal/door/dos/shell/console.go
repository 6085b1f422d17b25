package shell

import (
	"cmp"
	"fmt"
	"strings"

	"lintel/internal/door/dos/drive"
)

const (
	versionText = "MS-DOS Version 6.22"
	dateLayout  = "Mon 01-02-2006"

	errOnOrOff       failure = "Must specify ON or OFF"
	errInvalidDevice failure = "Invalid device"
)

func (s *shell) prompt() string {
	var out strings.Builder
	for format := cmp.Or(s.env.get("PROMPT"), "$P$G"); format != ""; {
		text, rest, _ := strings.Cut(format, "$")
		out.WriteString(text)
		code := rest[:min(len(rest), 1)]
		out.WriteString(s.promptCode(drive.Upper(code)))
		format = rest[len(code):]
	}
	return out.String()
}

func (s *shell) promptCode(code string) string {
	switch code {
	case "P":
		return string(s.currentDir())
	case "N":
		return string(s.currentDir()[:1])
	case "D":
		return s.sys.Now().Format(dateLayout)
	case "T":
		return s.sys.Now().Format("15:04:05.00")
	case "V":
		return versionText
	case "_":
		return "\r\n"
	case "H":
		return "\b \b"
	}
	if i := strings.Index("GLBQE$", code); i >= 0 && code != "" {
		return "><|=\x1b$"[i : i+1]
	}
	return ""
}

func (s *shell) echoText(tail string) error {
	switch drive.Upper(strings.Trim(tail, blanks)) {
	case "", "ON", "OFF":
		return s.toggle("ECHO", &s.echo, tail)
	}
	s.say(tail[1:])
	return nil
}

func (s *shell) toggle(name string, on *bool, tail string) error {
	switch word, _ := nextWord(drive.Upper(tail)); {
	case word == "ON" || word == "OFF":
		*on = word == "ON"
	case word != "":
		return errOnOrOff
	case *on:
		s.say(name + " is on")
	default:
		s.say(name + " is off")
	}
	return nil
}

func (s *shell) clearScreen(string) error {
	s.sys.ClearScreen()
	return nil
}

func (s *shell) pause(string) error {
	s.print("Press any key to continue . . .")
	s.sys.ReadKey()
	s.say("")
	return nil
}

func (s *shell) version(string) error {
	s.say("\r\n" + versionText)
	return nil
}

func (s *shell) date(string) error {
	s.say("Current date is " + s.sys.Now().Format(dateLayout))
	return nil
}

func (s *shell) time(string) error {
	s.say("Current time is " + strings.TrimSuffix(s.sys.Now().Format("3:04:05.00pm"), "m"))
	return nil
}

func (s *shell) volume(tail string) error {
	name, _ := nextWord(tail)
	p, err := s.drives.Resolve(cmp.Or(name, "."))
	if err != nil {
		return drive.InvalidDrive
	}
	s.say(fmt.Sprintf("\r\n Volume in drive %c has no label", p.Drive()))
	return nil
}

// changeTerminal is CTTY, which holds until the next one or the end of this shell.
func (s *shell) changeTerminal(tail string) error {
	names, err := exactly(1, tail)
	if err != nil {
		return err
	}
	if !isDevice(names[0]) {
		return errInvalidDevice
	}
	s.terminal = names[0]
	return nil
}

// switchTerminal waits for a line's end, since its redirections must be undone first.
func (s *shell) switchTerminal() {
	if s.terminal == "" || s.redirections > 0 {
		return
	}
	handle, err := s.open(s.terminal, drive.ReadWrite, drive.OpenExisting)
	s.terminal = ""
	if err != nil {
		s.complain(errInvalidDevice.Error())
		return
	}
	s.restoreTerminal()
	in, out, errs := s.sys.Redirect(stdin, handle), s.sys.Redirect(stdout, handle), s.sys.Redirect(stderr, handle)
	s.restoreTerminal = func() {
		errs()
		out()
		in()
		s.sys.Close(handle)
	}
}
