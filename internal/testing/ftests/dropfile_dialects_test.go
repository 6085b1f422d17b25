package ftests

import (
	"testing"

	"lintel/internal/testing/harness"
)

func TestDropfileDialects(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	const classic = `"runtime": "classic_dropfile", "pty": false, "timeout_ms": 120000`
	b.Script("own", `sed -n '2p;4p' "$BBSDEV_DRP"; sed -n '1p;7p' "$LINTEL_DROPFILE_DOORFILE_SR"; sed -n '7,8p;10p' "$LINTEL_DROPFILE_DORINFO_DEF"`, classic,
		`"dropfiles": ["BBSDEV.DRP", "DOORFILE.SR", {"format": "dorinfo_def", "lines": {"7": "{user:handle} {{1}", "8": "{seconds_left}", "10": 1}}]`)
	ada := b.User("ada", "user")
	b.Serve()
	expect(t, ada.SSH("play", "own"), 0, "stdio\r\nada\r\nada\r\n2\r\nada {1}\r\n120\r\n1\r\n")
	expect(t, tryDoor(b, "", "own", "--dry-run"), 0, "guest {1}", ", from the manifest")
	for lines, want := range map[string]string{`{"14": ""}`: "from 1 to 13", `{"1": "a\nb"}`: "line break", `{"1": "{nod}"}`: "not a known token"} {
		wantResult(t, harness.Run(t, b.Command("door", "set", "own", `dropfiles=[{"format": "dorinfo_def", "lines": `+lines+`}]`), ""), 1, want)
	}
}
