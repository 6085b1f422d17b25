// Package settings reads lintel.json.
package settings

import (
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"net"
	"os"
	"strconv"
	"strings"

	"lintel/internal/config/jsonfile"
	"lintel/internal/config/manifest"
	"lintel/internal/config/plaintext"
)

// Registration says how new callers get an account.
type Registration string

// The ways.
const (
	Open    Registration = "open"    // at once
	Approve Registration = "approve" // when a sysop agrees
	Closed  Registration = "closed"  // only from a sysop
)

// LogFormat is the form of the server's log.
type LogFormat string

// The forms.
const (
	LogText LogFormat = "text"
	LogJSON LogFormat = "json"
)

// LogLevel names the least grave kind of record that is logged.
type LogLevel string

// Level converts l for use with package slog.
func (l LogLevel) Level() (level slog.Level) {
	_ = level.UnmarshalText([]byte(l)) // anything else is info
	return level
}

// Settings are a board's options. Their JSON form is a valid lintel.json.
type Settings struct {
	Name           string            `json:"name"`
	Sysop          string            `json:"sysop"`
	Listen         string            `json:"listen"`
	Registration   Registration      `json:"registration"`
	DefaultSandbox *manifest.Sandbox `json:"default_sandbox"`
	LegacyCiphers  bool              `json:"legacy_ciphers"`
	Limits         Limits            `json:"limits"`
	Retention      Retention         `json:"retention"`
	Bans           Ranges            `json:"bans"`
	ProxyFrom      Ranges            `json:"proxy_from"`
	StopGrace      Seconds           `json:"stop_grace_seconds"`
	MaxPackageMB   int               `json:"max_package_mb"`
	LogFormat      LogFormat         `json:"log_format"`
	LogLevel       LogLevel          `json:"log_level"`
	MetricsListen  string            `json:"metrics_listen,omitempty"` // empty for none
	Colours        Colours           `json:"colours,omitzero"`
	Ways
	TelnetStaff  bool   `json:"telnet_staff"`
	WebProxyFrom Ranges `json:"web_proxy_from"`
}

// Default gives the settings of a home with no lintel.json.
func Default() Settings {
	return Settings{
		Name: "Lintel", Sysop: "Sysop", Listen: "127.0.0.1:2222", Registration: Open,
		Limits: defaultLimits, Retention: defaultRetention, StopGrace: 15, MaxPackageMB: 10, LogFormat: LogText, LogLevel: "info",
	}
}

// Load reads the file at path, which need not exist. Its error lists every problem.
func Load(path string) (Settings, error) {
	if _, err := os.Lstat(path); errors.Is(err, fs.ErrNotExist) {
		return Default(), nil
	}
	data, problems := jsonfile.ReadFile(path)
	if problems.HasErrors() {
		return Settings{}, errors.New(problems.String())
	}
	return Parse(path, data)
}

// Parse is Load for a file that has been read already.
func Parse(path string, data []byte) (Settings, error) {
	s := Default()
	o, problems := jsonfile.Parse(path, data)
	if o != nil {
		s.read(path, o)
		o.RefuseUnknown()
		problems = o.Problems()
	}
	if problems.HasErrors() {
		return Settings{}, errors.New(problems.String())
	}
	return s, nil
}

func (s *Settings) read(path string, o *jsonfile.Object) {
	s.Name = text(o.Get("name"), s.Name, checkName)
	s.Sysop = text(o.Get("sysop"), s.Sysop, checkName)
	s.Listen = text(o.Get("listen"), s.Listen, CheckAddress)
	s.Registration = jsonfile.Enum(o.Get("registration"), s.Registration, Open, Approve, Closed)
	s.DefaultSandbox = manifest.ReadSandbox(path, o.Get("default_sandbox"))
	s.LegacyCiphers = o.Get("legacy_ciphers").Bool(false)
	section(o.Get("limits"), s.Limits.read)
	section(o.Get("retention"), s.Retention.read)
	s.Bans, s.ProxyFrom = ranges(o.Get("bans")), ranges(o.Get("proxy_from"))
	number(o, "stop_grace_seconds", &s.StopGrace)
	s.MaxPackageMB = int(o.Get("max_package_mb").Int(1, maxNumber, int64(s.MaxPackageMB)))
	s.LogFormat = jsonfile.Enum(o.Get("log_format"), s.LogFormat, LogText, LogJSON)
	s.LogLevel = jsonfile.Enum(o.Get("log_level"), s.LogLevel, "debug", "info", "warn", "error")
	s.MetricsListen = text(o.Get("metrics_listen"), "", CheckAddress)
	section(o.Get("colours"), s.Colours.read)
	s.Ways.read(path, o)
	s.TelnetStaff, s.WebProxyFrom = o.Get("telnet_staff").Bool(false), ranges(o.Get("web_proxy_from"))
}

func text(v jsonfile.Value, fallback string, check func(string) error) string {
	s, given := v.String()
	if !given {
		return fallback
	}
	s = strings.TrimSpace(s)
	if err := check(s); err != nil {
		v.Errorf("%v", err)
	}
	return s
}

func checkName(s string) error {
	if s == "" {
		return errors.New("is empty; write a name, or remove the key")
	}
	return plaintext.Check("name", s, 60)
}

// CheckAddress says what keeps s from being an address to listen on.
func CheckAddress(s string) error {
	_, port, err := net.SplitHostPort(s)
	if err == nil {
		_, err = strconv.ParseUint(port, 10, 16)
	}
	if err != nil {
		return fmt.Errorf(`%q is not an address; write HOST:PORT, such as "127.0.0.1:2222", or ":2222" for every interface`, s)
	}
	return nil
}
