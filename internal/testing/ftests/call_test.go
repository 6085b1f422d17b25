package ftests

import (
	"testing"

	"lintel/internal/testing/harness"
)

func TestOneCallThroughOneDoor(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("hello", `echo "hello $LINTEL_USERNAME"; read line; echo "you said $line"; exit 3`)
	ada := b.User("ada", "user")
	b.Serve()

	call := ada.Call("play", "hello").Expect("hello ada").Type("hi\r").Expect("you said hi")
	if status := call.Wait(); status != 3 {
		t.Errorf("status %d, want the door's 3", status)
	}
	expect(t, ada.SSH("play", "staff-room"), 127, `no door named "staff-room"`)
}
