package wire

import (
	"errors"
	"net"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

func TestTheKernelGivesUpOnALineWithinAMinute(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	conn, err := net.DialTCP("tcp", nil, listener.Addr().(*net.TCPAddr))
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	raw, err := conn.SyscallConn()
	if err = errors.Join(err, Watch(conn)); err != nil {
		t.Fatal(err)
	}
	option := func(name int) (value time.Duration) {
		_ = raw.Control(func(fd uintptr) {
			n, _ := unix.GetsockoptInt(int(fd), unix.IPPROTO_TCP, name) // 0 fails below
			value = time.Duration(n)
		})
		return value
	}
	for what, limit := range map[string]time.Duration{
		"a busy line":  option(unix.TCP_USER_TIMEOUT) * time.Millisecond,
		"a quiet line": (option(unix.TCP_KEEPIDLE) + option(unix.TCP_KEEPCNT)*option(unix.TCP_KEEPINTVL)) * time.Second,
	} {
		if limit < 30*time.Second || limit >= time.Minute {
			t.Errorf("%s is given up after %v", what, limit)
		}
	}
}
