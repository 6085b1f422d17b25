package bench

import (
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"time"

	"github.com/coder/websocket"
	"golang.org/x/crypto/argon2"

	"lintel/internal/terminal/rlogin"
)

// way is a way in beside SSH.
type way struct {
	name string
	// open takes the nth caller as far as a door.
	open func(ctx context.Context, address string, n int, door string) (io.ReadWriteCloser, error)
}

var otherWays = []*way{{"web", byBrowser}, {"telnet", byTelnet}, {"rlogin", byRlogin}}

func (w *way) enter(b *bench, s *server, n int, door string) (*call, error) {
	line, err := w.open(b.ctx, s.address, n, door)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", w.name, err)
	}
	c := &call{line: line, in: line, out: line, unhook: context.AfterFunc(b.ctx, func() { line.Close() })}
	if err := c.await(">"); err != nil {
		c.close()
		return nil, fmt.Errorf("%s: %w", w.name, err)
	}
	return c, nil
}

func browserToken(n int) string { return fmt.Sprint("browser", n) }

func byBrowser(ctx context.Context, address string, n int, door string) (io.ReadWriteCloser, error) {
	socket, _, err := websocket.Dial(ctx, "ws://"+address+"/call?door="+door,
		&websocket.DialOptions{HTTPHeader: http.Header{"Origin": {"http://" + address}, "Cookie": {"lintel=" + browserToken(n)}}})
	if err != nil {
		return nil, err
	}
	_, _, err = socket.Read(ctx) // the message that says who is logged in
	return websocket.NetConn(ctx, socket, websocket.MessageBinary), err
}

// converse sends each text and then waits for the next, on a new connection.
func converse(address string, turns ...string) (io.ReadWriteCloser, error) {
	conn, err := net.DialTimeout("tcp", address, time.Minute)
	for c := (call{in: conn, out: conn}); err == nil && len(turns) > 1; turns = turns[2:] {
		err = c.press(turns[0], turns[1])
	}
	if err == nil {
		_, err = io.WriteString(conn, turns[0])
	}
	return conn, err
}

const (
	question, asUTF8 = "\x1b[K", "\x1b[1;1R\x1b[24;80R"
	noTermType       = "\xff\xfc\x18"
	password         = "password"
)

// cheapHash keeps the 19 MB of a real hash out of the memory that callers are measured by.
func cheapHash() string {
	const memoryKiB, length = 8, 32
	salt, b64 := make([]byte, 16), base64.RawStdEncoding.EncodeToString
	return fmt.Sprintf("$argon2id$v=19$m=%d,t=1,p=1$%s$%s", memoryKiB, b64(salt), b64(argon2.IDKey([]byte(password), salt, 1, memoryKiB, 1, length)))
}

func byTelnet(_ context.Context, address string, n int, door string) (io.ReadWriteCloser, error) {
	return converse(address, noTermType, question, asUTF8+fmt.Sprintf("lcaller%d\r%s\r", n+1, password), lobbyShown, "/"+door+"\r")
}

func byRlogin(_ context.Context, address string, n int, door string) (io.ReadWriteCloser, error) {
	return converse(address, string(rlogin.Hello{ServerUser: fmt.Sprint("caller", n), Terminal: "xtrn=" + door}.Bytes()), question, asUTF8)
}

// startWay gives a Lintel as its callers reach it by one way, and by SSH.
func (b *bench) startWay(w *way) (s, bySSH *server, err error) {
	home, homeErr := b.home(b.Usual)
	address, addressErr := freeAddress()
	sshAddress, sshErr := freeAddress()
	if err := errors.Join(homeErr, addressErr, sshErr); err != nil {
		return nil, nil, err
	}
	s, err = b.start(&server{name: "lintel", address: address, way: w}, b.Lintel, "serve", "--home", home, "--listen", sshAddress, "--"+w.name, address)
	return s, &server{name: "lintel", address: sshAddress, user: "caller"}, err
}

// ways compares each other way in, and a door that can be resumed, with Lintel's own SSH.
func (b *bench) ways() error {
	lintel := func() (*server, error) { return b.startLintel(b.Usual) }
	sshKB, err := b.memoryEach(lintel, "echo", ownKey)
	if err != nil {
		return err
	}
	for _, w := range otherWays {
		s, bySSH, err := b.startWay(w)
		if err != nil {
			return err
		}
		took, err := b.alternate(b.echoes(s, "echo"), b.echoes(bySSH, "echo"))
		if b.stopServers(); err != nil {
			return err
		}
		kb, err := b.memoryEach(func() (*server, error) { s, _, err := b.startWay(w); return s, err }, "echo", ownKey)
		if err != nil {
			return err
		}
		b.compare(w.name+" against SSH: key echo, median", "ms", median(took[0]), median(took[1]), target{atMost: 1.5})
		b.compare(w.name+" against SSH: memory in a door", "KB", kb, sshKB, target{atMost: 2})
	}
	kb, err := b.memoryEach(lintel, "resume", ownKey)
	if err == nil {
		b.report("resume_seconds: memory added for a game, KB", kb-sshKB, target{atMost: 300})
	}
	return err
}
