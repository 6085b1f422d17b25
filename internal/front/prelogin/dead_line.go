package prelogin

import (
	"errors"
	"net"
	"time"
)

// deadAfter is how long a line may leave the server unanswered. A door may
// draw just before a silent line's time is up, which starts the count again,
// so a dead line is found within twice this.
const deadAfter = 50 * time.Second

// watchLine has the kernel find a line that has died, since BBS terminals do
// not answer SSH keepalives. TCP's keepalive covers a quiet line only: it does
// not run while data is unacknowledged, as under a door that keeps drawing.
func watchLine(conn *net.TCPConn) error {
	const interval, probes = 10 * time.Second, 2
	raw, err := conn.SyscallConn()
	if err != nil {
		return err
	}
	var limitErr error
	err = raw.Control(func(fd uintptr) { limitErr = limitUnacknowledged(int(fd), deadAfter) })
	return errors.Join(err, limitErr, conn.SetKeepAliveConfig(net.KeepAliveConfig{
		Enable: true, Idle: deadAfter - probes*interval, Interval: interval, Count: probes,
	}))
}
