package remote

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"

	"golang.org/x/crypto/ssh"

	"lintel/internal/config/manifest"
	"lintel/internal/files/home"
)

// keyKinds are asked for in turn, since a fingerprint does not say which of a server's keys it is of.
var keyKinds = [][]string{
	{ssh.KeyAlgoED25519},
	{ssh.KeyAlgoECDSA256, ssh.KeyAlgoECDSA384, ssh.KeyAlgoECDSA521},
	{ssh.KeyAlgoRSASHA512, ssh.KeyAlgoRSASHA256, ssh.KeyAlgoRSA},
}

var errOtherKey = errors.New("not the pinned key")

// logIn sends no credential until the server has shown the pinned key.
func (d *dialer) logIn(address string, login manifest.SSHLogin) (*ssh.Client, error) {
	methods, err := credentials(login)
	if err != nil {
		return nil, err
	}
	var shown []string
	check := func(_ string, _ net.Addr, key ssh.PublicKey) error {
		if got := ssh.FingerprintSHA256(key); got != login.HostKey {
			shown = append(shown, got)
			return errOtherKey
		}
		return nil
	}
	for _, kinds := range keyKinds {
		if err := d.connect(address); err != nil {
			return nil, err
		}
		conn, channels, requests, err := ssh.NewClientConn(d.conn, address,
			&ssh.ClientConfig{User: d.values.Expand(login.User), Auth: methods, HostKeyCallback: check, HostKeyAlgorithms: kinds})
		if err == nil {
			return ssh.NewClient(conn, channels, requests), nil
		}
		d.conn.Close()
		if strings.Contains(err.Error(), "unable to authenticate") { // the library has no type for it
			return nil, fmt.Errorf("%s does not let the user %q in by %s: %w", address, d.values.Expand(login.User),
				cmp.Or(strings.TrimSpace(login.KeyFile+" "+login.PasswordFile), "no key_file or password_file"), err)
		}
		if other, ok := errors.AsType[*ssh.AlgorithmNegotiationError](err); !errors.Is(err, errOtherKey) && (!ok || other.What != "host key") {
			return nil, err
		}
	}
	return nil, fmt.Errorf("%s does not have the host_key %s, but [%s]; ask its sysop whether it has changed", address, login.HostKey, strings.Join(shown, " "))
}

func credentials(login manifest.SSHLogin) (methods []ssh.AuthMethod, err error) {
	if login.KeyFile != "" {
		data, err := home.ReadStart(login.KeyFile, maxSecretFile)
		if err != nil {
			return nil, fmt.Errorf("key_file: %w", err)
		}
		key, err := ssh.ParsePrivateKey(data)
		if err != nil {
			return nil, fmt.Errorf("key_file: %s must be a private key with no passphrase: %w", login.KeyFile, err)
		}
		methods = append(methods, ssh.PublicKeys(key))
	}
	if login.PasswordFile != "" {
		password, err := readSecret("password_file", login.PasswordFile)
		if err != nil {
			return nil, err
		}
		methods = append(methods, ssh.Password(password))
	}
	if methods == nil { // a board may let a stranger in by asking nothing
		methods = append(methods, ssh.KeyboardInteractive(func(_, _ string, questions []string, _ []bool) ([]string, error) {
			return make([]string, len(questions)), nil
		}))
	}
	return methods, nil
}

type sshLine struct {
	plain
	session *ssh.Session
	keys    io.Closer
	sizes   chan [2]int
	ended   chan struct{}
	status  int
}

func (d *dialer) shell(r *manifest.Remote) (Line, error) {
	client, err := d.logIn(r.Address, r.SSHLogin)
	if err != nil {
		return nil, err
	}
	session, err := client.NewSession()
	if err != nil {
		return nil, err
	}
	keys, err := session.StdinPipe()
	if err != nil {
		return nil, err
	}
	// A board says on stderr why it refuses a call.
	shown, both := io.Pipe()
	session.Stdout, session.Stderr = both, both
	v := d.values
	v.Handle = strings.ReplaceAll(v.Handle, " ", "_") // so that it is one word to a shell
	if err = session.RequestPty(v.Expand(r.Terminal), v.Rows, v.Cols, nil); err == nil && r.Command == "" {
		err = session.Shell()
	} else if err == nil {
		err = session.Start(v.Expand(r.Command))
	}
	if err != nil {
		return nil, err
	}
	l := &sshLine{plain: plain{shown, keys, d.conn}, session: session, keys: keys, sizes: make(chan [2]int, 1), ended: make(chan struct{})}
	go l.sendSizes()
	go func() {
		defer close(l.ended)
		err := session.Wait()
		if exit, ok := errors.AsType[*ssh.ExitError](err); ok {
			l.status = exit.ExitStatus()
		}
		both.Close()
	}()
	return l, nil
}

func (l *sshLine) sendSizes() {
	for {
		select {
		case size := <-l.sizes:
			_ = l.session.WindowChange(size[1], size[0]) // Read finds a dead line
		case <-l.ended:
			return
		}
	}
}

func (l *sshLine) Resize(cols, rows int) {
	select {
	case <-l.sizes:
	default:
	}
	l.sizes <- [2]int{cols, rows}
}

func (l *sshLine) CloseInput() { l.keys.Close() }

func (l *sshLine) Status() int {
	<-l.ended
	return l.status
}

func (l *sshLine) HangUp() {
	l.plain.HangUp()
	l.Reader.(io.Closer).Close()
}
