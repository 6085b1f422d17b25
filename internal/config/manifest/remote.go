package manifest

import (
	"cmp"
	"net"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"lintel/internal/config/jsonfile"
)

// Remote says how a door server is reached. It names the files of its secrets, and never holds one.
type Remote struct {
	Protocol Protocol `json:"protocol"`
	Address  string   `json:"address"`

	// These three are rlogin's fields, with tokens. Terminal is also telnet's and SSH's terminal type.
	ClientUser string  `json:"client_user,omitempty"`
	ServerUser string  `json:"server_user,omitempty"`
	Terminal   string  `json:"terminal,omitempty"`
	SecretFile string  `json:"secret_file,omitempty"`
	Tunnel     *Tunnel `json:"tunnel,omitempty"`

	SSHLogin
	Command string `json:"command,omitempty"`
}

// Tunnel is the SSH server through which an rlogin server is reached.
type Tunnel struct {
	Address string `json:"address"`
	SSHLogin
}

// SSHLogin is what Lintel needs to call an SSH server.
type SSHLogin struct {
	User         string `json:"user,omitempty"`
	HostKey      string `json:"host_key,omitempty"` // its fingerprint
	PasswordFile string `json:"password_file,omitempty"`
	KeyFile      string `json:"key_file,omitempty"`
}

// The tokens that only a remote door has.
const (
	secretToken     = "secret"
	userSecretToken = "user:secret"
	termToken       = "terminal:type"
)

var (
	remoteTokens = []string{"user:handle", "user:id", "node", "minutes_left", "seconds_left", "terminal:cols", "terminal:rows", termToken, secretToken, userSecretToken}
	fingerprint  = regexp.MustCompile(`^SHA256:[A-Za-z0-9+/]{43}$`)
)

// RemoteValues are what a remote door's tokens stand for in one run.
type RemoteValues struct {
	Values
	Term, Secret, UserSecret string
}

// Expand is the package's Expand, for one of a remote door's fields.
func (v RemoteValues) Expand(text string) string {
	own := map[string]string{termToken: v.Term, secretToken: v.Secret, userSecretToken: v.UserSecret}
	var b strings.Builder
	for _, p := range split(text) {
		if value, ok := own[p.token]; ok {
			p.text = value
		} else if t, ok := findToken(p.token); ok {
			p.text = t.value(v.Values)
		}
		b.WriteString(p.text)
	}
	return b.String()
}

func (r *reader) remote(o *jsonfile.Object) *Remote {
	protocols := []Protocol{Rlogin, Telnet, SSH}
	x := &Remote{
		Protocol: jsonfile.Enum(o.Require("protocol", jsonfile.Or(protocols)), "", protocols...),
		Address:  address(o),
	}
	client, server, secret, tunnel, command := o.Get("client_user"), o.Get("server_user"), o.Get("secret_file"), o.Get("tunnel"), o.Get("command")
	forRlogin := []jsonfile.Value{client, server, secret, tunnel}
	forSSH := []jsonfile.Value{o.Get("user"), o.Get("host_key"), o.Get("password_file"), o.Get("key_file"), command}
	misplaced, terminal := slices.Concat(forRlogin, forSSH), "{"+termToken+"}"
	switch x.Protocol {
	case "":
		misplaced = nil
	case Rlogin:
		misplaced, terminal = forSSH, terminal+"/38400"
		x.SecretFile = r.secretFile(secret)
		x.ClientUser, x.ServerUser = x.field(client, "{user:handle}"), x.field(server, "{user:handle}")
		if x.SecretFile != "" && !client.Present() {
			x.ClientUser = "{" + secretToken + "}"
		}
		if tunnel := tunnel.Object(); tunnel != nil {
			x.Tunnel = r.tunnel(tunnel)
		}
	case SSH:
		misplaced = forRlogin
		x.SSHLogin, x.Command = r.sshLogin(o), x.field(command, "")
	}
	x.Terminal = cmp.Or(x.field(o.Get("terminal"), ""), terminal)
	for _, v := range misplaced {
		if v.Present() {
			v.Errorf("has no use when protocol is %s; remove it", x.Protocol)
		}
	}
	for _, m := range o.Members() {
		if m.Name == "secret" || m.Name == "password" {
			m.Key.Errorf("cannot stand in a manifest, which staff can read; put it in a file, and name that as %s_file", m.Name)
			o.Get(m.Name)
		}
	}
	o.RefuseUnknown()
	return x
}

func (r *reader) tunnel(o *jsonfile.Object) *Tunnel {
	t := &Tunnel{Address: address(o), SSHLogin: r.sshLogin(o)}
	o.RefuseUnknown()
	return t
}

func (r *reader) sshLogin(o *jsonfile.Object) SSHLogin {
	const keyForm = "the server's fingerprint, such as SHA256:AbC…; a Lintel prints it when it starts, and ssh-keygen -l prints a key's"
	hostKey := o.Require("host_key", keyForm)
	l := SSHLogin{
		User: new(Remote).field(o.Require("user", "the name to log in with"), ""), HostKey: label(hostKey),
		PasswordFile: r.secretFile(o.Get("password_file")), KeyFile: r.secretFile(o.Get("key_file")),
	}
	if l.HostKey != "" && !fingerprint.MatchString(l.HostKey) {
		hostKey.Errorf("%s is not a fingerprint; write %s", jsonfile.Quote(l.HostKey), keyForm)
	}
	return l
}

func address(o *jsonfile.Object) string {
	v := o.Require("address", `HOST:PORT, such as "doors.example:513"`)
	s := label(v)
	host, port, err := net.SplitHostPort(s)
	if n, _ := strconv.ParseUint(port, 10, 16); s != "" && (err != nil || host == "" || strings.ContainsAny(host, " /@") || n == 0 || strconv.FormatUint(n, 10) != port) {
		v.Errorf(`%s is not an address; write HOST:PORT, such as "doors.example:513"`, jsonfile.Quote(s))
	}
	return s
}

func (r *reader) secretFile(v jsonfile.Value) string {
	path := r.absolute(v)
	if info := r.checkExists(v, path); info != nil && info.Mode().Perm()&0o004 != 0 {
		v.Warnf("every user may read %s; run chmod 600 on it", path)
	}
	return path
}

// field reads text that may hold the tokens of a remote door.
func (x *Remote) field(v jsonfile.Value, fallback string) string {
	s, given := text(v)
	if !given {
		return fallback
	}
	for _, p := range split(s) {
		switch {
		case p.token == "":
		case !slices.Contains(remoteTokens, p.token):
			v.Errorf("%s is not a token of a remote door; write {%s}, or {{ for a literal brace", jsonfile.Quote(p.text), strings.Join(remoteTokens, "}, {"))
		case (p.token == secretToken || p.token == userSecretToken) && x.SecretFile == "":
			v.Errorf("%s has a value only in the rlogin fields of a door with a secret_file", p.text)
		}
	}
	return s
}

// spelled gives a copy whose paths read back as they are.
func (x Remote) spelled() *Remote {
	spell := func(l *SSHLogin) { l.PasswordFile, l.KeyFile = spellPath(l.PasswordFile), spellPath(l.KeyFile) }
	x.SecretFile = spellPath(x.SecretFile)
	if spell(&x.SSHLogin); x.Tunnel != nil {
		x.Tunnel = new(*x.Tunnel)
		spell(&x.Tunnel.SSHLogin)
	}
	return &x
}
