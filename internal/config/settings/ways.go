package settings

import (
	"errors"
	"fmt"
	"net/url"
	"path/filepath"
	"regexp"
	"strings"

	"lintel/internal/config/jsonfile"
)

// Ways are the settings of the ways in beside SSH, which hold from the server's start. An empty address leaves one off.
type Ways struct {
	WebListen    string `json:"web_listen,omitempty"`
	TelnetListen string `json:"telnet_listen,omitempty"`
	RloginListen string `json:"rlogin_listen,omitempty"`

	// With a domain and no files, the certificate comes by ACME.
	WebDomain        string `json:"web_domain,omitempty"`
	WebCertFile      string `json:"web_cert_file,omitempty"`
	WebKeyFile       string `json:"web_key_file,omitempty"`
	WebACMEDirectory string `json:"web_acme_directory,omitempty"` // empty for Let's Encrypt
	WebACMEEmail     string `json:"web_acme_email,omitempty"`
}

func (w *Ways) read(path string, o *jsonfile.Object) {
	w.WebListen = text(o.Get("web_listen"), "", CheckAddress)
	w.TelnetListen = text(o.Get("telnet_listen"), "", CheckAddress)
	w.RloginListen = text(o.Get("rlogin_listen"), "", CheckAddress)
	w.WebDomain = strings.ToLower(strings.TrimSuffix(text(o.Get("web_domain"), "", checkDomain), "."))
	cert, key := o.Get("web_cert_file"), o.Get("web_key_file")
	w.WebCertFile, w.WebKeyFile = fileBeside(path, cert), fileBeside(path, key)
	if w.WebCertFile != "" {
		key.Require("the file of the certificate's private key")
	} else if w.WebKeyFile != "" {
		cert.Require("the file of the key's certificate chain")
	}
	w.WebACMEDirectory = text(o.Get("web_acme_directory"), "", checkURL)
	w.WebACMEEmail = text(o.Get("web_acme_email"), "", checkName)
}

// fileBeside reads a path, which counts from the folder of the settings unless it is absolute.
func fileBeside(settings string, v jsonfile.Value) string {
	file := text(v, "", func(s string) error {
		if s == "" {
			return errors.New("is empty; write a file's path, or remove the key")
		}
		return nil
	})
	if file == "" || filepath.IsAbs(file) {
		return file
	}
	return filepath.Join(filepath.Dir(settings), file)
}

var domainForm = regexp.MustCompile(`^[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)*\.[A-Za-z][A-Za-z0-9-]*\.?$`)

func checkDomain(s string) error {
	if !domainForm.MatchString(s) {
		return fmt.Errorf(`%q is not a domain; write the name alone, in ASCII, such as "bbs.example.org"`, s)
	}
	return nil
}

func checkURL(s string) error {
	if u, err := url.Parse(s); err != nil || u.Scheme != "https" || u.Host == "" {
		return fmt.Errorf("%q is not an https URL; write that of the authority's ACME directory", s)
	}
	return nil
}
