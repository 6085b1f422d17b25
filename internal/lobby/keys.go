package lobby

import (
	"context"
	"errors"
	"strings"

	"lintel/internal/account"
	"lintel/internal/terminal/tui"
)

// maxKeyLine has room for the largest RSA key that OpenSSH makes, and a comment.
const maxKeyLine = 4096

func (s *session) keysState() string {
	keys, err := s.call.Profile().Keys()
	if err != nil {
		return err.Error()
	}
	return count(len(keys), "key")
}

func (s *session) keys(ctx context.Context) {
	var list tui.List
	for {
		keys, err := s.call.Profile().Keys()
		if err != nil {
			s.complain(err)
			return
		}
		draw := func(c *tui.Canvas) { s.drawKeys(c, &list, keys) }
		key, ok := s.step(ctx, draw)
		switch key = key.Lower(); {
		case !ok, leaves(key):
			return
		case key == 'a':
			s.addKeys(ctx)
		case (key == 'r' || key == tui.Delete) && len(keys) > 0:
			fingerprint := keys[list.Selected].Fingerprint
			if s.screen.Confirm(ctx, draw, tui.Question{Title: "Remove key", Text: "Remove this key?\n" + fingerprint}) {
				s.report(s.call.Profile().RemoveKey(fingerprint), "The key is removed.")
			}
		default:
			list.Handle(key, len(keys))
		}
	}
}

func (s *session) drawKeys(c *tui.Canvas, list *tui.List, keys []account.Key) {
	r := s.page(c, "SSH keys", hint{"A", "add"}, hint{"R", "remove"}, hintBack)
	if len(keys) == 0 {
		c.Paragraph(r, "You have no keys. Press A to add one, and ssh will log you in with no password.", styleText)
	}
	list.Draw(c, r, len(keys), func(i int, at tui.Rect, selected bool) {
		k := keys[i]
		kind, _, _ := strings.Cut(strings.TrimPrefix(k.Public, "ssh-"), " ")
		at, style := menuLine(c, at, selected)
		at = column(c, at, len(k.Fingerprint), k.Fingerprint, style(styleStrong))
		c.Text(at, strings.TrimSpace(k.Comment+" ("+kind+")"), style(styleText))
	})
}

// addKeys stays open until an empty line, so that no line of a longer paste is taken for commands.
func (s *session) addKeys(ctx context.Context) {
	const help = "Paste it and press Enter. Esc goes back."
	line := textField("Public key", maxKeyLine, help)
	var begun string // the lines so far of a key that has several
	var finished bool
	f := &form{
		title:  "Add an SSH key",
		intro:  "Paste your public key file, such as ~/.ssh/id_ed25519.pub or the one that PuTTYgen saves.",
		fields: []*field{line},
		submit: func() error {
			text := begun + line.trimmed()
			line.SetText("")
			begun, line.help = "", help
			if finished = text == ""; finished {
				return nil
			}
			keys, err := account.ParseKeys([]byte(text))
			if errors.Is(err, account.ErrKeyUnfinished) && len(text) < 2*maxKeyLine {
				begun, line.help = text+"\n", "Paste the rest, down to the END line, and press Enter."
				return nil
			}
			if err == nil {
				err = s.call.Profile().AddKey(keys[0])
			}
			if err == nil {
				s.say("Added " + keys[0].Fingerprint + ". Paste another, or press Enter to finish.")
			}
			return err
		},
	}
	for s.fill(ctx, f) {
		if finished {
			return
		}
	}
}
