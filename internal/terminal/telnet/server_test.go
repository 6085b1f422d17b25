package telnet

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

// served gives what a server makes of a client that sends this, a byte at a time.
func served(sent string) (keys, replies, term, sizes string) {
	var out bytes.Buffer
	s := NewServer(struct {
		io.Reader
		io.Writer
	}{iotest.OneByteReader(strings.NewReader(sent)), &out}, func(cols, rows int) { sizes += fmt.Sprintf("%dx%d", cols, rows) })
	out.Reset()
	s.AwaitTerm()
	data, _ := io.ReadAll(s)
	return string(data), out.String(), s.Term, sizes
}

func TestServer(t *testing.T) {
	for name, c := range map[string]struct{ sent, keys, replies, term, sizes string }{
		"Enter":                 {"a\r\x00b\r\nc\r\r\n\n", "a\rb\rc\r\r\n", "", "", ""},
		"binary":                {"\xff\xfb\x00\r\x00\r\n\xff\xff", "\r\x00\r\n\xff", "", "", ""},
		"a name":                {"k\xff\xfb\x18\xff\xfa\x18\x00XTERM\xff\xf0", "k", "\xff\xfa\x18\x01\xff\xf0", "xterm", ""},
		"a size with FF":        {"\xff\xfb\x1f\xff\xfa\x1f\x00\xff\xff\x00\x19\xff\xf0", "", "", "", "255x25"},
		"agreement, twice":      {"\xff\xfd\x01\xff\xfd\x01\xff\xfb\x03\xff\xfb\x03", "", "", "", ""},
		"refusals of offers":    {"\xff\xfe\x01\xff\xfc\x18\xff\xfc\x18", "", "", "", ""},
		"a modem that persists": {"\xff\xfb\x22\xff\xfc\x22\xff\xfb\x22\xff\xfd\x05\xff\xfd\x05", "", "\xff\xfe\x22\xff\xfc\x05", "", ""},
		"binary off and on":     {"\xff\xfb\x00\xff\xfc\x00\xff\xfb\x00", "", "\xff\xfe\x00\xff\xfd\x00", "", ""},
	} {
		if keys, replies, term, sizes := served(c.sent); keys != c.keys || replies != c.replies || term != c.term || sizes != c.sizes {
			t.Errorf("%s: keys %q, replies %q, terminal %q, sizes %q", name, keys, replies, term, sizes)
		}
	}
}

func FuzzServer(f *testing.F) {
	f.Add("\xff\xfb\x18\xff\xfa\x18\x00a\xff\xf0\r\n\xff\xfa\x1f\xff")
	f.Fuzz(func(t *testing.T, sent string) {
		if keys, replies, _, _ := served(sent); len(keys) > len(sent) || len(replies) > 3*len(sent) {
			t.Errorf("%q gave the keys %q and the replies %q", sent, keys, replies)
		}
		if keys, _, _, _ := served("\xff\xfb\x00" + string(escape([]byte(sent)))); keys != sent {
			t.Errorf("in binary, %q came as %q", sent, keys)
		}
	})
}
