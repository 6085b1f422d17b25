package doctor

import (
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"syscall"
)

func checkListen(e *facts) []Finding {
	s := e.settings
	findings := e.tryListening("listen", s.Listen)
	if at, err := net.ResolveTCPAddr("tcp", s.Listen); err == nil && at.IP.IsLoopback() {
		findings = append(findings, found(Note, `to go public, set "listen": ":2222" in lintel.json`, "only this machine can call %s, unless serve is given --listen", s.Listen)...)
	}
	for _, way := range [][2]string{{"web_listen", s.WebListen}, {"telnet_listen", s.TelnetListen}, {"rlogin_listen", s.RloginListen}} {
		if way[1] != "" {
			findings = append(findings, e.tryListening(way[0], way[1])...)
		}
	}
	if s.WebCertFile != "" {
		if _, err := tls.LoadX509KeyPair(s.WebCertFile, s.WebKeyFile); err != nil {
			findings = append(findings, found(Error, "give the chain as web_cert_file and its key as web_key_file, both as PEM", "the certificate cannot be used: %v", err)...)
		}
	} else if at, err := net.ResolveTCPAddr("tcp", s.WebListen); s.WebListen != "" && s.WebDomain == "" && err == nil && !at.IP.IsLoopback() && len(s.WebProxyFrom) == 0 {
		findings = append(findings, found(Warning, "set web_domain, or web_cert_file and web_key_file", "browsers send their passwords to %s unencrypted", s.WebListen)...)
	}
	return findings
}

func (e *facts) tryListening(key, address string) []Finding {
	ownAddress := fmt.Sprintf("write one of this machine's addresses as %q in lintel.json", key)
	at, err := net.ResolveTCPAddr("tcp", address)
	if err != nil {
		return found(Error, ownAddress, "%s: %v", address, err)
	}
	if e.Serving {
		return ok("a server is running on this home; lintel.json or the default gives it %s", address)
	}
	listener, err := net.ListenTCP("tcp", at)
	switch {
	case err == nil:
		listener.Close()
		return ok("%s is free", address)
	case errors.Is(err, syscall.EADDRINUSE):
		return found(Error, fmt.Sprintf("stop that program (ss -ltnp names it), or set another %q in lintel.json", key), "another program is listening on %s", address)
	case errors.Is(err, syscall.EACCES):
		// A service may have the capability that this shell lacks.
		return found(Warning, "give the service AmbientCapabilities=CAP_NET_BIND_SERVICE, or use a port from 1024 up", "port %d is privileged, and this user may not listen on it", at.Port)
	}
	return found(Error, ownAddress, "%v", err)
}
