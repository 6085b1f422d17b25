package signing

import (
	"bytes"
	"errors"
	"fmt"
	"net"
	"os"

	"golang.org/x/crypto/ssh"
	"golang.org/x/crypto/ssh/agent"

	"lintel/internal/account"
)

// Keyring finds an author's key.
type Keyring struct {
	AgentSocket string                 // of ssh-agent; may be empty
	Passphrase  func() ([]byte, error) // asked only for a key that has one
}

// Sign signs r with the private key in keyFile or, if that holds a public
// key, with its other half in the agent.
func (k Keyring) Sign(r *Release, keyFile string) (*Signer, error) {
	data, err := os.ReadFile(keyFile)
	if err != nil {
		return nil, err
	}
	keys, err := account.ParseKeys(data)
	if err == nil {
		signer, err := k.signByAgent(r, keys[0])
		if err != nil {
			return nil, fmt.Errorf("%s is a public key, and %w; add the private key with ssh-add, or name it instead", keyFile, err)
		}
		return signer, nil
	} else if !errors.Is(err, account.ErrPrivateKey) {
		return nil, fmt.Errorf("%s: %w", keyFile, err)
	}
	key, err := k.private(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", keyFile, err)
	}
	return r.Sign(key)
}

func (k Keyring) private(data []byte) (ssh.Signer, error) {
	if bytes.HasPrefix(data, []byte("PuTTY-User-Key-File")) {
		return nil, errors.New("it is a private key in PuTTY's form; convert it with puttygen FILE -O private-openssh -o NEWFILE")
	}
	key, err := ssh.ParsePrivateKey(data)
	if err == nil {
		return key, nil
	}
	if _, locked := errors.AsType[*ssh.PassphraseMissingError](err); !locked {
		return nil, fmt.Errorf("it is no SSH key that Lintel can read (%w); make one with ssh-keygen -t ed25519", err)
	}
	passphrase, err := k.Passphrase()
	if err != nil {
		return nil, err
	}
	if key, err = ssh.ParsePrivateKeyWithPassphrase(data, passphrase); err != nil {
		return nil, fmt.Errorf("that passphrase does not open it (%w)", err)
	}
	return key, nil
}

func (k Keyring) signByAgent(r *Release, public account.Key) (*Signer, error) {
	conn, err := net.Dial("unix", k.AgentSocket)
	if err != nil {
		return nil, errors.New("no ssh-agent answers at $SSH_AUTH_SOCK")
	}
	defer conn.Close()
	keys, err := agent.NewClient(conn).Signers()
	if err != nil {
		return nil, fmt.Errorf("ssh-agent failed (%w)", err)
	}
	for _, key := range keys {
		if ssh.FingerprintSHA256(key.PublicKey()) == public.Fingerprint {
			return r.Sign(key)
		}
	}
	return nil, errors.New("ssh-agent does not hold it")
}
