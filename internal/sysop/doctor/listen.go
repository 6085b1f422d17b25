package doctor

import (
	"errors"
	"net"
	"syscall"
)

func checkListen(e *facts) []Finding {
	address := e.settings.Listen
	at, err := net.ResolveTCPAddr("tcp", address)
	if err != nil {
		return found(Error, `write one of this machine's addresses as "listen" in lintel.json`, "%s: %v", address, err)
	}
	findings := e.tryListening(at)
	if at.IP.IsLoopback() {
		findings = append(findings, found(Note, `to go public, set "listen": ":2222" in lintel.json`, "only this machine can call %s, unless serve is given --listen", address)...)
	}
	return findings
}

func (e *facts) tryListening(at *net.TCPAddr) []Finding {
	address := e.settings.Listen
	if e.Serving {
		return ok("a server is running on this home; lintel.json or the default gives it %s", address)
	}
	listener, err := net.ListenTCP("tcp", at)
	switch {
	case err == nil:
		listener.Close()
		return ok("%s is free", address)
	case errors.Is(err, syscall.EADDRINUSE):
		return found(Error, `stop that program (ss -ltnp names it), or set another "listen" in lintel.json`, "another program is listening on %s", address)
	case errors.Is(err, syscall.EACCES):
		// A service may have the capability that this shell lacks.
		return found(Warning, "give the service AmbientCapabilities=CAP_NET_BIND_SERVICE, or use a port from 1024 up", "port %d is privileged, and this user may not listen on it", at.Port)
	}
	return found(Error, `write one of this machine's addresses as "listen" in lintel.json`, "%v", err)
}
