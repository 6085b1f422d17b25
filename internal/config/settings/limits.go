package settings

import (
	"fmt"
	"net/netip"
	"strings"
	"time"

	"lintel/internal/config/jsonfile"
)

// Limits bound what callers can take. 0 turns one off.
type Limits struct {
	Callers               int     `json:"callers"`
	CallersPerAddress     int     `json:"callers_per_address"`
	CallersPerUser        int     `json:"callers_per_user"`
	ConnectsPerMinute     int     `json:"connects_per_minute_per_address"`
	Waiting               int     `json:"waiting_connections"`
	WaitingPerAddress     int     `json:"waiting_connections_per_address"`
	ChannelsPerConnection int     `json:"channels_per_connection"`
	RegistrationsPerDay   int     `json:"registrations_per_day_per_address"`
	Handshake             Seconds `json:"handshake_seconds"`
	Login                 Seconds `json:"login_seconds"`
	LobbyIdle             Seconds `json:"lobby_idle_seconds"`
	MinFreeMB             int     `json:"min_free_disk_mb"`
}

var defaultLimits = Limits{
	Callers: 1000, CallersPerAddress: 64, CallersPerUser: 10, ConnectsPerMinute: 600,
	Waiting: 2048, WaitingPerAddress: 64, ChannelsPerConnection: 10, RegistrationsPerDay: 20,
	Handshake: 20, Login: 300, LobbyIdle: 3600, MinFreeMB: 1,
}

func (l *Limits) read(o *jsonfile.Object) {
	number(o, "callers", &l.Callers)
	number(o, "callers_per_address", &l.CallersPerAddress)
	number(o, "callers_per_user", &l.CallersPerUser)
	number(o, "connects_per_minute_per_address", &l.ConnectsPerMinute)
	number(o, "waiting_connections", &l.Waiting)
	number(o, "waiting_connections_per_address", &l.WaitingPerAddress)
	number(o, "channels_per_connection", &l.ChannelsPerConnection)
	number(o, "registrations_per_day_per_address", &l.RegistrationsPerDay)
	number(o, "handshake_seconds", &l.Handshake)
	number(o, "login_seconds", &l.Login)
	number(o, "lobby_idle_seconds", &l.LobbyIdle)
	number(o, "min_free_disk_mb", &l.MinFreeMB)
}

// Retention bounds what the board keeps. 0 turns one off.
type Retention struct {
	AuditDays    int `json:"audit_days"`
	AuditRecords int `json:"audit_records"`
	LogDays      int `json:"log_days"`
	LogTotalMB   int `json:"log_total_mb"`
	LogRunKB     int `json:"log_run_kb"`

	RecordingDays    int `json:"recording_days"`
	RecordingTotalMB int `json:"recording_total_mb"`
	RecordingRunKB   int `json:"recording_run_kb"`

	MessageDays int `json:"message_days"`
}

var defaultRetention = Retention{
	AuditDays: 365, AuditRecords: 2_000_000, LogDays: 30, LogTotalMB: 200, LogRunKB: 256,
	RecordingDays: 30, RecordingTotalMB: 500, RecordingRunKB: 10240, MessageDays: 90,
}

func (r *Retention) read(o *jsonfile.Object) {
	number(o, "audit_days", &r.AuditDays)
	number(o, "audit_records", &r.AuditRecords)
	number(o, "log_days", &r.LogDays)
	number(o, "log_total_mb", &r.LogTotalMB)
	number(o, "log_run_kb", &r.LogRunKB)
	number(o, "recording_days", &r.RecordingDays)
	number(o, "recording_total_mb", &r.RecordingTotalMB)
	number(o, "recording_run_kb", &r.RecordingRunKB)
	number(o, "message_days", &r.MessageDays)
}

// Seconds is a length of time as settings write it.
type Seconds int

// Duration converts s for use with package time.
func (s Seconds) Duration() time.Duration { return time.Duration(s) * time.Second }

const maxNumber = 1_000_000_000

// number leaves the default in place where the key is missing.
func number[T ~int](o *jsonfile.Object, key string, value *T) {
	*value = T(o.Get(key).Int(0, maxNumber, int64(*value)))
}

// section reads an object of settings, in which an unknown key is an error.
func section(v jsonfile.Value, read func(*jsonfile.Object)) {
	if o := v.Object(); o != nil {
		read(o)
		o.RefuseUnknown()
	}
}

// Ranges is a list of addresses and ranges of them.
type Ranges []netip.Prefix

// Contains reports whether any range has the address.
func (r Ranges) Contains(addr netip.Addr) bool {
	for _, p := range r {
		if p.Contains(addr.WithZone("")) {
			return true
		}
	}
	return false
}

func ranges(list jsonfile.Value) (r Ranges) {
	for _, item := range list.List() {
		text, ok := item.String()
		if !ok {
			continue
		}
		if p, err := ParseRange(text); err != nil {
			item.Errorf("%v", err)
		} else {
			r = append(r, p)
		}
	}
	return r
}

// ParseRange reads an address or a range of them.
func ParseRange(text string) (netip.Prefix, error) {
	text = strings.TrimSpace(text)
	p, err := netip.ParsePrefix(text)
	if addr, addrErr := netip.ParseAddr(text); addrErr == nil {
		p, err = netip.PrefixFrom(addr, addr.BitLen()), nil
	}
	if err != nil {
		return p, fmt.Errorf(`%s is not an address or range; write one such as "203.0.113.7" or "2001:db8::/32"`, jsonfile.Quote(text))
	}
	// Callers' addresses are compared as plain IPv4.
	if mapped := 128 - 32; p.Addr().Is4In6() && p.Bits() >= mapped {
		p = netip.PrefixFrom(p.Addr().Unmap(), p.Bits()-mapped)
	}
	return p.Masked(), nil
}
