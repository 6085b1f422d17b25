package harness

import (
	"crypto/ed25519"
	"encoding/pem"
	"net"
	"os"
	"os/exec"
	"path/filepath"

	"golang.org/x/crypto/ssh"

	"lintel/internal/testing/prereq"
)

// User is someone with an SSH key, who may or may not have an account.
type User struct {
	Board   *Board
	Handle  string
	Login   string // the SSH user name
	KeyFile string // the private key; the public one has .pub after it
	Signer  ssh.Signer
	Term    string
	From    string // the loopback address to call from; 127.0.0.1 by default
}

// Stranger has a key and no account.
func (b *Board) Stranger(handle string) *User {
	b.T.Helper()
	_, key, err := ed25519.GenerateKey(nil)
	Must(b.T, err)
	block, err := ssh.MarshalPrivateKey(key, "")
	Must(b.T, err)
	u := &User{Board: b, Handle: handle, Login: "local-name", Term: "xterm-256color", From: "127.0.0.1"}
	u.Signer, err = ssh.NewSignerFromKey(key)
	Must(b.T, err)
	u.KeyFile = WriteFile(b.T, filepath.Join(b.Dir, "keys", handle), string(pem.EncodeToMemory(block)), 0o600)
	WriteFile(b.T, u.KeyFile+".pub", string(ssh.MarshalAuthorizedKey(u.Signer.PublicKey())), 0o644)
	return u
}

// User makes an active account with a key.
func (b *Board) User(handle, role string) *User {
	b.T.Helper()
	u := b.Stranger(handle)
	b.Lintel("user", "add", handle, "--role", role, "--key-file", u.KeyFile+".pub")
	return u
}

// SetPassword gives the user's account a password.
func (u *User) SetPassword(password string) {
	u.Board.T.Helper()
	if r := Run(u.Board.T, u.Board.Command("user", "passwd", u.Handle), password+"\n"); r.Status != 0 {
		u.Board.T.Fatal(r.Stderr)
	}
}

// Command is OpenSSH's client calling the board. args are ssh's options and then the remote command.
func (u *User) Command(args ...string) *exec.Cmd {
	u.Board.T.Helper()
	cmd := exec.Command(prereq.Program(u.Board.T, "ssh"), append([]string{
		"-F", "/dev/null", "-p", u.Board.Port, "-i", u.KeyFile, "-l", u.Login, "-e", "none", "-b", u.From,
		"-o", "IdentitiesOnly=yes", "-o", "IdentityAgent=none", "-o", "LogLevel=ERROR",
		"-o", "StrictHostKeyChecking=no", "-o", "UserKnownHostsFile=/dev/null", "127.0.0.1",
	}, args...)...)
	cmd.Env = append(os.Environ(), "TERM="+u.Term)
	return cmd
}

// SSH runs ssh to its end with no input.
func (u *User) SSH(args ...string) Result {
	u.Board.T.Helper()
	return Run(u.Board.T, u.Command(args...), "")
}

// Call runs ssh -t on an 80x24 terminal.
func (u *User) Call(command ...string) *Terminal {
	u.Board.T.Helper()
	return Open(u.Board.T, u.Command(append([]string{"-t"}, command...)...), 80, 24)
}

// Dial connects with Go's client, for what OpenSSH's cannot be made to do.
// With no methods it uses the user's key.
func (u *User) Dial(methods ...ssh.AuthMethod) (*ssh.Client, error) {
	if methods == nil {
		methods = []ssh.AuthMethod{ssh.PublicKeys(u.Signer)}
	}
	conn, err := u.Connect()
	if err != nil {
		return nil, err
	}
	return u.Handshake(conn, methods...)
}

// Connect opens a TCP connection to the board and says nothing.
func (u *User) Connect() (net.Conn, error) {
	dialer := net.Dialer{LocalAddr: &net.TCPAddr{IP: net.ParseIP(u.From)}, Timeout: Patience}
	conn, err := dialer.Dial("tcp", net.JoinHostPort("127.0.0.1", u.Board.Port))
	if err == nil {
		u.Board.T.Cleanup(func() { conn.Close() })
	}
	return conn, err
}

// Handshake logs in on a connection from Connect.
func (u *User) Handshake(conn net.Conn, methods ...ssh.AuthMethod) (*ssh.Client, error) {
	c, channels, requests, err := ssh.NewClientConn(conn, "board",
		&ssh.ClientConfig{User: u.Login, Auth: methods, HostKeyCallback: ssh.InsecureIgnoreHostKey()})
	if err != nil {
		return nil, err
	}
	return ssh.NewClient(c, channels, requests), nil
}

// At is the same user, calling from another loopback address.
func (u *User) At(address string) *User {
	moved := *u
	moved.From = address
	return &moved
}
