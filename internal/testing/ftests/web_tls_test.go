package ftests

import (
	"context"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"strconv"
	"syscall"
	"testing"
	"time"

	"github.com/letsencrypt/pebble/v2/ca"
	"github.com/letsencrypt/pebble/v2/db"
	"github.com/letsencrypt/pebble/v2/va"
	"github.com/letsencrypt/pebble/v2/wfe"
	"github.com/miekg/dns"

	"lintel/internal/testing/harness"
)

const domain = "bbs.lintel.test"

func asPEM(kind string, der []byte) string {
	return string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}))
}

// secureSite is the board under its domain, for a browser that trusts one root.
func secureSite(b *harness.Board, root *x509.Certificate) *site {
	roots := x509.NewCertPool()
	roots.AddCert(root)
	s := siteOf(b.T, "https://"+domain, "127.0.0.1")
	transport := s.client.Transport.(*http.Transport)
	transport.TLSClientConfig = &tls.Config{RootCAs: roots}
	transport.DialContext = func(context.Context, string, string) (net.Conn, error) { return net.Dial("tcp", b.Address("web")) }
	return s
}

// loopbackDNS answers 127.0.0.1 for every name, and gives its own address.
func loopbackDNS(t *testing.T) string {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	harness.Must(t, err)
	t.Cleanup(func() { l.Close() })
	go func() {
		_ = dns.ActivateAndServe(l, nil, dns.HandlerFunc(func(w dns.ResponseWriter, query *dns.Msg) {
			reply := new(dns.Msg).SetReply(query)
			if q := query.Question[0]; q.Qtype == dns.TypeA {
				reply.Answer = []dns.RR{&dns.A{Hdr: dns.RR_Header{Name: q.Name, Rrtype: q.Qtype, Class: q.Qclass}, A: net.IPv4(127, 0, 0, 1)}}
			}
			_ = w.WriteMsg(reply)
		}))
	}()
	return l.Addr().String()
}

func TestACertificateComesFromPebble(t *testing.T) {
	t.Setenv("PEBBLE_VA_NOSLEEP", "1")
	t.Setenv("PEBBLE_WFE_NONCEREJECT", "0")
	routes := http.NewServeMux()
	directory := httptest.NewTLSServer(routes)
	defer directory.Close()
	b := harness.NewBoard(t)
	b.User("ada", "user").SetPassword(goodPassword)
	b.Env = append(b.Env, "SSL_CERT_FILE="+harness.WriteFile(t, b.Dir+"/pebble.pem", asPEM("CERTIFICATE", directory.Certificate().Raw), 0o644))
	b.Settings(fmt.Sprintf(`{"web_domain": %q, "web_acme_directory": "%s/dir"}`, domain, directory.URL))
	port, err := strconv.Atoi(b.ServeEveryWay().PortOf("web"))
	harness.Must(t, err)

	quiet, store := log.New(io.Discard, "", 0), db.NewMemoryStore()
	authority := ca.New(quiet, store, "", "ecdsa", 0, 1, map[string]ca.Profile{"default": {}})
	pebble := wfe.New(quiet, store, va.New(quiet, port, port, false, loopbackDNS(t), store), authority, []string{"pebble.test"}, false, false, 1, 1)
	routes.Handle("/", pebble.Handler())

	contains(t, b.Log.String(), "https://"+domain)
	secureSite(b, authority.GetRootCert(0).Cert).loggedIn()
	directory.Close()
	b.Stop(syscall.SIGTERM)
	secureSite(b.ServeEveryWay(), authority.GetRootCert(0).Cert).call("").Await("Register")
}

func TestCertificateFilesAreReadAgain(t *testing.T) {
	b := boardWithAda(t)
	renew := func() *x509.Certificate {
		key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
		harness.Must(t, err)
		template := &x509.Certificate{DNSNames: []string{domain}, NotAfter: time.Now().Add(time.Hour)}
		der, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
		harness.Must(t, err)
		private, err := x509.MarshalPKCS8PrivateKey(key)
		harness.Must(t, err)
		harness.WriteFile(t, b.Path("chain.pem"), asPEM("CERTIFICATE", der), 0o644)
		harness.WriteFile(t, b.Path("key.pem"), asPEM("PRIVATE KEY", private), 0o600)
		cert, err := x509.ParseCertificate(der)
		harness.Must(t, err)
		return cert
	}
	b.Settings(`{"web_cert_file": "chain.pem", "web_key_file": "key.pem"}`)
	expect(t, harness.Run(t, b.Command("serve", "--listen", "127.0.0.1:0", "--web", "127.0.0.1:0"), ""), 1, "web_cert_file", "chain.pem")
	first := renew()
	secureSite(b.ServeEveryWay(), first).call("").Await("Register")
	second := renew()
	secureSite(b, second).call("").Await("Register")
	harness.WriteFile(t, b.Path("key.pem"), "half written", 0o600)
	secureSite(b, second).call("").Await("Register")
}
