package rlogin

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

func TestAHelloMayComeInPieces(t *testing.T) {
	want := Hello{"", "[TAG]Mary Ann", "xtrn=lord"}
	got, _, err := ReadHello(iotest.OneByteReader(bytes.NewReader(want.Bytes())))
	if _, rest, _ := ReadHello(bytes.NewReader(append(want.Bytes(), "a\x00b"...))); got != want || err != nil || string(rest) != "a\x00b" {
		t.Errorf("read %+v, %v, and left %q", got, err, rest)
	}
	for _, other := range []string{"SSH-2.0-x\r\n", "\x00" + strings.Repeat("a", 2000)} {
		if _, _, err := ReadHello(strings.NewReader(other)); !errors.Is(err, ErrNotRlogin) {
			t.Errorf("%.20q gave %v", other, err)
		}
	}
}

func TestWants(t *testing.T) {
	for field, want := range map[string][2]string{
		"xterm/38400": {"", "xterm"}, "XTRN=lord": {"lord", ""}, "xtrn=lord/38400": {"lord", ""}, "ansi-bbs/115200;xtrn=bre": {"bre", "ansi-bbs"}, "": {},
	} {
		if door, terminal := (Hello{Terminal: field}).Wants(); [2]string{door, terminal} != want {
			t.Errorf("%q gives %q and %q", field, door, terminal)
		}
	}
}

func TestOnlyLeadingNULsAreDropped(t *testing.T) {
	if got, _ := io.ReadAll(AfterAnswer(iotest.OneByteReader(strings.NewReader("\x00\x00\x00a\x00b")))); string(got) != "a\x00b" {
		t.Errorf("read %q", got)
	}
}

func withSizes(pieces ...string) (data, sizes string) {
	var readers []io.Reader
	for _, piece := range pieces {
		readers = append(readers, strings.NewReader(piece))
	}
	got, _ := io.ReadAll(WithoutSizes(io.MultiReader(readers...), func(cols, rows int) { sizes += fmt.Sprintf("%dx%d ", cols, rows) }))
	return string(got), sizes
}

func TestSizesLeaveTheData(t *testing.T) {
	const size = "\xff\xffss\x00\x19\x00\x84\x00\x00\x00\x00"
	if data, sizes := withSizes("a\xff"+size+"b"+size[:7], size[7:]+"c\xff\xff", "d"); data != "a\xffbc\xff\xffd" || sizes != "132x25 132x25 " {
		t.Errorf("read %q and %q", data, sizes)
	}
}

func FuzzClient(f *testing.F) {
	f.Add("\x00a\x00b\x00c\x00\xff\xffss", "12345678")
	f.Fuzz(func(t *testing.T, first, second string) {
		if h, rest, err := ReadHello(strings.NewReader(first)); err == nil && !strings.HasPrefix(first, string(h.Bytes())+string(rest)) {
			t.Errorf("%q gave %+v and %q", first, h, rest)
		}
		if data, _ := withSizes(first, second); !strings.Contains(first+second, string(sizeMark)) && data != first+second {
			t.Errorf("%q gave %q", first+second, data)
		}
	})
}
