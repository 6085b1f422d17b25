package door

import (
	"os"
	"os/exec"
	"time"

	"lintel/internal/terminal/caller"
)

// pipes is a line through the door's stdin and stdout.
type pipes struct {
	in     *os.File
	stdin  *os.File // the door's end, kept to take back what it leaves unread
	stream          // its stdout
}

func openPipes(cmd *exec.Cmd) (line, []*os.File, error) {
	stdin, in, err := os.Pipe()
	if err != nil {
		return nil, nil, err
	}
	out, stdout, err := os.Pipe()
	if err != nil {
		closeAll(stdin, in)
		return nil, nil, err
	}
	cmd.Stdin, cmd.Stdout = stdin, stdout
	return &pipes{in, stdin, newStream(out)}, []*os.File{stdout}, nil
}

func (p *pipes) Write(b []byte) (int, error) { return p.in.Write(b) }
func (p *pipes) closeInput()                 { p.in.Close() }
func (p *pipes) resize(caller.Size)          {}

func (p *pipes) finish() {
	p.stream.finish()
	_ = p.in.SetDeadline(time.Unix(1, 0)) // it may be closed already
}

func (p *pipes) close() []byte {
	defer closeAll(p.in, p.stdin, p.file)
	return readUnread(int(p.stdin.Fd()))
}
