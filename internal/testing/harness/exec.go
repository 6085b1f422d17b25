package harness

import (
	"bytes"
	"errors"
	"testing"
	"time"

	"golang.org/x/crypto/ssh"
)

// For is the same board, reporting to a subtest.
func (b *Board) For(t testing.TB) *Board {
	sub := *b
	sub.T = t
	return &sub
}

// Exec runs a command on a connection that is already open.
func Exec(t testing.TB, client *ssh.Client, command string) Result {
	t.Helper()
	defer time.AfterFunc(Patience, func() { client.Close() }).Stop()
	session, err := client.NewSession()
	Must(t, err)
	defer session.Close()
	var stdout, stderr bytes.Buffer
	session.Stdout, session.Stderr = &stdout, &stderr
	status := 0
	err = session.Run(command)
	if exit, ok := errors.AsType[*ssh.ExitError](err); ok {
		status, err = exit.ExitStatus(), nil
	}
	Must(t, err)
	return Result{stdout.String(), stderr.String(), status}
}
