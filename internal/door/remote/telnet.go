package remote

import (
	"bufio"
	"bytes"
	"fmt"

	"lintel/internal/config/manifest"
	"lintel/internal/terminal/telnet"
)

type telnetLine struct {
	plain
	client *telnet.Client
}

func (d *dialer) telnet(r *manifest.Remote) (Line, error) {
	if err := d.connect(r.Address); err != nil {
		return nil, err
	}
	in := bufio.NewReaderSize(d.conn, 256)
	if _, err := in.Peek(1); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrNoAnswer, err)
	}
	if start, _ := in.Peek(in.Buffered()); bytes.HasPrefix(start, []byte("SSH-")) { // it has those bytes already
		return nil, fmt.Errorf(`%s answers in SSH; write "protocol": "ssh", or give its telnet port`, r.Address)
	}
	client := telnet.NewClient(d.conn, d.values.Expand(r.Terminal), d.values.Cols, d.values.Rows)
	return telnetLine{plain{client.Reader(in), client.Keyboard(), d.conn}, client}, nil
}

func (t telnetLine) Resize(cols, rows int) { t.client.Resize(cols, rows) }
