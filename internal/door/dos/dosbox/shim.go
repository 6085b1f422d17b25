package dosbox

import (
	"errors"
	"fmt"
	"net"
	"os"
	"syscall"
)

// ShimCommand is the first argument with which the lintel binary runs Shim.
const ShimCommand = "dos-link"

const (
	controlFD = 3
	linkFile  = "link.conf"
	// usedtr makes DOSBox 0.74 raise DCD. rxdelay, at its limit, is the
	// milliseconds for which input waits for a busy game before it is dropped.
	linkConfig = `[serial]
serial1=nullmodem server:127.0.0.1 port:%d transparent:1 usedtr:1 txdelay:0 rxdelay:10000
serial2=disabled
`
)

// Command gives the arguments and the whole environment that run a machine
// without a window. The process must start in dir, which Write has filled, with
// a Unix socket as descriptor 3; Accept takes the other end.
func Command(lintel, dosbox, dir string) (args, env []string) {
	return []string{lintel, ShimCommand, dosbox},
		[]string{"HOME=" + dir, "PATH=/usr/local/bin:/usr/bin:/bin", "SDL_VIDEODRIVER=dummy", "SDL_AUDIODRIVER=dummy"}
}

// Shim listens on loopback, hands the listener to the server and becomes
// DOSBox. The listener is made here so that it is in DOSBox's network
// namespace, which need not be the server's. Shim returns only if it fails.
func Shim(args []string) error {
	if len(args) != 1 {
		return errors.New("only the server runs this command, to start a DOS door")
	}
	listener, err := net.ListenTCP("tcp4", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		return err
	}
	defer listener.Close()
	raw, err := listener.SyscallConn()
	if err != nil {
		return err
	}
	var sendErr error
	err = raw.Control(func(fd uintptr) {
		sendErr = syscall.Sendmsg(controlFD, []byte{0}, syscall.UnixRights(int(fd)), nil, 0)
	})
	if err := errors.Join(err, sendErr); err != nil {
		return fmt.Errorf("cannot hand the link to the server: %w", err)
	}
	syscall.CloseOnExec(controlFD)
	if err := os.WriteFile(linkFile, fmt.Appendf(nil, linkConfig, listener.Addr().(*net.TCPAddr).Port), 0o600); err != nil {
		return err
	}
	err = syscall.Exec(args[0], []string{args[0], "-conf", configFile, "-conf", linkFile}, os.Environ())
	return fmt.Errorf("cannot run %s: %w", args[0], err)
}
