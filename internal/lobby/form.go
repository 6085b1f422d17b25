package lobby

import (
	"context"
	"fmt"
	"unicode/utf8"

	"lintel/internal/terminal/tui"
)

// field is one line of a form.
type field struct {
	tui.Editor
	label string
	help  string                  // shown while the field has the focus
	check func(text string) error // optional
}

// form is a screen of fields, filled in from top to bottom.
type form struct {
	title  string
	intro  string
	fields []*field
	// submit is called once every check has passed. On an error the form stays, with what was typed.
	submit func() error

	focus int
}

func textField(label string, limit int, help string) *field {
	return &field{Editor: tui.Editor{Limit: limit}, label: label, help: help}
}

// fill runs f and reports whether it was submitted.
func (s *session) fill(ctx context.Context, f *form) bool {
	last := len(f.fields) - 1
	for {
		key, ok := s.step(ctx, func(c *tui.Canvas) { s.drawForm(c, f) })
		switch {
		case !ok, key == tui.Escape, key == tui.Ctrl('c'):
			return false
		case key == tui.Up, key == tui.BackTab:
			f.focus = max(f.focus-1, 0)
		case key == tui.Down, key == tui.Tab:
			f.focus = min(f.focus+1, last)
		case key != tui.Enter:
			f.fields[f.focus].Handle(key)
		case f.focus < last:
			if s.checkField(f, f.focus) {
				f.focus++
			}
		case s.checkForm(f):
			err := f.submit()
			if err == nil {
				return true
			}
			s.complain(err)
		}
	}
}

func (s *session) checkForm(f *form) bool {
	for i := range f.fields {
		if !s.checkField(f, i) {
			return false
		}
	}
	return true
}

func (s *session) checkField(f *form, i int) bool {
	field := f.fields[i]
	if field.check == nil {
		return true
	}
	err := field.check(field.Text())
	if err != nil {
		s.complain(err)
		f.focus = i
		if field.Masked { // what cannot be seen cannot be corrected
			field.SetText("")
		}
	}
	return err == nil
}

func (s *session) drawForm(c *tui.Canvas, f *form) {
	// The outcome belongs beside the fields, not at the foot of a tall screen.
	status := s.status
	s.status = notice{}
	hints := []hint{{"Tab", "next field"}, {"Enter", "go on"}, {"Esc", "cancel"}}
	if len(f.fields) == 1 {
		hints = hints[1:]
	}
	r := s.page(c, f.title, hints...)
	s.status = status

	const width, noteLines = 66, 3
	pitch := 1
	intro := len(tui.Wrap(f.intro, min(width, r.W-6))) + 1
	if h := intro + 2*len(f.fields) + noteLines + 3; r.H >= h && r.W >= 40 {
		pitch = 2
		r = below(c.Box(r.Centered(width+6, h), tui.Double, f.title, styleRule).Inset(2, 0), 1)
		r = below(c.Paragraph(r, f.intro, styleText), 1)
	}
	labels := 0
	for _, field := range f.fields {
		labels = max(labels, len(field.label))
	}
	shown := min(len(f.fields), max(r.H-2, 1))
	first := max(f.focus-shown+1, 0)
	for i := first; i < first+shown; i++ {
		field, label, box := f.fields[i], styleQuiet, styleSelected
		if i == f.focus {
			label = styleKey
		}
		at := column(c, r.Row(0), min(labels, r.W/2), field.label, label)
		at.W = min(at.W, field.Limit+1)
		field.Draw(c, at, box, i == f.focus)
		r = below(r, pitch)
	}
	switch field := f.fields[f.focus]; {
	case status.text != "":
	case utf8.RuneCountInString(field.Text()) == field.Limit:
		status = notice{fmt.Sprintf("That is all that fits: %d characters.", field.Limit), styleKey}
	default:
		status = notice{field.help, styleQuiet}
	}
	c.Paragraph(r, status.text, status.style)
}

// ask is a form of one field. It says done if use takes the answer.
func (s *session) ask(ctx context.Context, title, intro string, answer *field, use func(string) error, done string) {
	if s.fill(ctx, &form{title: title, intro: intro, fields: []*field{answer}, submit: func() error { return use(answer.Text()) }}) {
		s.say(done)
	}
}
