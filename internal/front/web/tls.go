package web

import (
	"crypto/tls"
	"fmt"
	"log/slog"
	"os"
	"sync"
	"time"

	"golang.org/x/crypto/acme"
	"golang.org/x/crypto/acme/autocert"
	"golang.org/x/time/rate"

	"lintel/internal/config/settings"
)

// tlsConfig gives nil where the settings ask for no TLS. It leaves HTTP/2 out, so that a connection is one caller's.
func tlsConfig(w settings.Ways, acmeDir string, log *slog.Logger) (*tls.Config, error) {
	config := &tls.Config{NextProtos: []string{"http/1.1"}}
	switch {
	case w.WebCertFile != "":
		files := &certFiles{cert: w.WebCertFile, key: w.WebKeyFile, log: log}
		if err := files.load(); err != nil {
			return nil, fmt.Errorf("web_cert_file and web_key_file: %w; give the chain and its key, both as PEM", err)
		}
		config.GetCertificate = files.get
	case w.WebDomain != "":
		manager := &autocert.Manager{
			Prompt: autocert.AcceptTOS, HostPolicy: autocert.HostWhitelist(w.WebDomain), Cache: autocert.DirCache(acmeDir),
			Email: w.WebACMEEmail, Client: &acme.Client{DirectoryURL: w.WebACMEDirectory},
		}
		now := rate.Sometimes{Interval: time.Minute}
		config.NextProtos = append(config.NextProtos, acme.ALPNProto)
		config.GetCertificate = func(hello *tls.ClientHelloInfo) (*tls.Certificate, error) {
			cert, err := manager.GetCertificate(hello)
			if err != nil && hello.ServerName == w.WebDomain {
				now.Do(func() {
					log.Error("no certificate; the authority must reach this listener as port 443 of web_domain", "error", err)
				})
			}
			return cert, err
		}
	default:
		return nil, nil
	}
	return config, nil
}

// certFiles is a certificate that is read again when its files change, as a renewal does.
type certFiles struct {
	cert, key string
	log       *slog.Logger

	mu      sync.Mutex
	changed [2]time.Time
	current *tls.Certificate
}

func (f *certFiles) load() error {
	var changed [2]time.Time
	for i, path := range []string{f.cert, f.key} {
		if info, err := os.Stat(path); err == nil {
			changed[i] = info.ModTime()
		}
	}
	if f.current != nil && changed == f.changed {
		return nil
	}
	f.changed = changed
	cert, err := tls.LoadX509KeyPair(f.cert, f.key)
	if err == nil {
		f.current = &cert
	}
	return err
}

func (f *certFiles) get(*tls.ClientHelloInfo) (*tls.Certificate, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if err := f.load(); err != nil {
		f.log.Warn("the new certificate cannot be used, so the old one stays", "error", err)
	}
	return f.current, nil
}
