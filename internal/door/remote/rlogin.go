package remote

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"lintel/internal/config/manifest"
	"lintel/internal/terminal/rlogin"
)

func (d *dialer) rlogin(r *manifest.Remote) (_ Line, err error) {
	v := d.values
	if r.SecretFile != "" {
		if v.Secret, err = readSecret("secret_file", r.SecretFile); err != nil {
			return nil, err
		}
		v.UserSecret = userSecret(v.Secret, v.UserID)
	}
	stream, err := d.reach(r)
	if err != nil {
		return nil, err
	}
	hello := rlogin.Hello{ClientUser: v.Expand(r.ClientUser), ServerUser: v.Expand(r.ServerUser), Terminal: v.Expand(r.Terminal)}
	if _, err := stream.Write(hello.Bytes()); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrNoAnswer, err)
	}
	in := bufio.NewReaderSize(stream, 256)
	first, err := in.Peek(1)
	if err != nil {
		return nil, fmt.Errorf("%w: after the rlogin handshake: %w", ErrNoAnswer, err)
	}
	if first[0] == rlogin.Refused {
		line, _ := in.ReadSlice('\n') // whatever has come
		why := strings.TrimSpace(string(line[1:]))
		if v.Secret != "" { // a server may quote what it was sent
			why = strings.NewReplacer(v.Secret, "{secret}", v.UserSecret, "{user:secret}").Replace(why)
		}
		return nil, fmt.Errorf("the door server refused the call: %q", why)
	}
	return plain{rlogin.AfterAnswer(in), stream, d.conn}, nil
}

// reach opens the stream to an rlogin server.
func (d *dialer) reach(r *manifest.Remote) (io.ReadWriter, error) {
	if r.Tunnel == nil {
		err := d.connect(r.Address)
		return d.conn, err
	}
	client, err := d.logIn(r.Tunnel.Address, r.Tunnel.SSHLogin)
	if err != nil {
		return nil, fmt.Errorf("tunnel: %w", err)
	}
	stream, err := client.Dial("tcp", r.Address)
	if err != nil {
		return nil, fmt.Errorf("the tunnel does not lead to %s: %w", r.Address, err)
	}
	return stream, nil
}
