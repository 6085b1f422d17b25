package account

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"golang.org/x/crypto/ssh"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// ErrKeyUnfinished is wrapped by ParseKeys for a key of several lines whose last has not come.
var ErrKeyUnfinished = errors.New("is cut short; copy all of it, down to the line ---- END SSH2 PUBLIC KEY ----")

// ErrPrivateKey is the answer of ParseKeys to the wrong half of a key.
var ErrPrivateKey = errors.New("this is a private key; give the public one, which ends in .pub or comes from PuTTYgen's Save public key")

var (
	errNoKey = errors.New(`is not an SSH public key; one looks like "ssh-ed25519 AAAA..."`)
	errDSA   = errors.New("is a DSA key, which SSH has dropped as too weak; make another with ssh-keygen -t ed25519, or as EdDSA in PuTTYgen")

	// The lines around a key in the form of RFC 4716, which PuTTY writes.
	beginKey = regexp.MustCompile(`^-+ ?BEGIN SSH2 PUBLIC KEY ?-+$`)
	endKey   = regexp.MustCompile(`^-+ ?END SSH2 PUBLIC KEY ?-+$`)

	privateKey = regexp.MustCompile(`BEGIN [A-Z0-9 ]*PRIVATE KEY ?-|PuTTY-User-Key-File`)
	// What joining two files leaves in a comment, if the first had no line end.
	anotherKey = regexp.MustCompile(`(ssh-|ecdsa-)\S+\s+AAAA|BEGIN SSH2 PUBLIC KEY`)
)

// ParseKeys reads at least one public key, each a line of a .pub or
// authorized_keys file or a block in the form of RFC 4716.
func ParseKeys(file []byte) ([]Key, error) {
	text, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), file)
	switch {
	case err != nil:
		return nil, fmt.Errorf("this is not text: %w", err)
	case bytes.IndexByte(text, 0) >= 0:
		return nil, errors.New("this is not plain text; save the public key as UTF-8")
	case privateKey.Match(text):
		return nil, ErrPrivateKey
	}
	var keys []Key
	for lines := filledLines(string(text)); len(lines) > 0; {
		var key Key
		switch line := lines[0]; {
		case line[0] == '#':
			lines = lines[1:]
			continue
		case beginKey.MatchString(line):
			key, lines, err = parseBlock(lines[1:])
		default:
			key, err = parseLine(line)
			lines = lines[1:]
		}
		if err != nil {
			return nil, fmt.Errorf("entry %d %w", len(keys)+1, err)
		}
		keys = append(keys, key)
	}
	if len(keys) == 0 {
		return nil, errors.New(`there is no SSH public key here; one looks like "ssh-ed25519 AAAA..."`)
	}
	return keys, nil
}

// filledLines also drops the byte-order marks that joining files leaves,
// and mends the no-break spaces of a key that was copied from a web page.
func filledLines(text string) (lines []string) {
	text = strings.ReplaceAll(text, "\u00a0", " ")
	for line := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == '\n' || r == '\r' }) {
		if line = strings.TrimSpace(strings.Trim(line, "\ufeff\x1a")); line != "" {
			lines = append(lines, line)
		}
	}
	return lines
}

func parseLine(line string) (Key, error) {
	pub, comment, options, _, err := ssh.ParseAuthorizedKey([]byte(line))
	switch {
	case err != nil && strings.HasPrefix(line, "ssh-dss"):
		return Key{}, errDSA
	case err != nil:
		return Key{}, errNoKey
	case len(options) > 0:
		return Key{}, errors.New("has options before the key, which Lintel would not enforce; remove them")
	case anotherKey.MatchString(comment):
		return Key{}, errors.New("has two keys on one line; put each on a line of its own")
	}
	return NewKey(pub, comment), nil
}

// parseBlock reads the headers and base64 that follow a BEGIN line, and returns the lines after the END.
func parseBlock(lines []string) (key Key, rest []string, err error) {
	var comment string
	var body strings.Builder
	for i := 0; i < len(lines); i++ {
		line := lines[i]
		if endKey.MatchString(line) {
			key, err = decodeKey(body.String(), comment)
			return key, lines[i+1:], err
		}
		tag, value, isHeader := strings.Cut(line, ":")
		if !isHeader {
			body.WriteString(line)
			continue
		}
		for ; strings.HasSuffix(value, `\`) && i+1 < len(lines); i++ {
			value = strings.TrimSuffix(value, `\`) + lines[i+1]
		}
		if strings.EqualFold(tag, "Comment") {
			comment = unquote(strings.TrimSpace(value))
		}
	}
	return Key{}, nil, ErrKeyUnfinished
}

// unquote also undoes the escapes that PuTTY writes between the quotes.
func unquote(s string) string {
	if len(s) < 2 || s[0] != '"' || s[len(s)-1] != '"' {
		return s
	}
	return strings.NewReplacer(`\\`, `\`, `\"`, `"`).Replace(s[1 : len(s)-1])
}

func decodeKey(body, comment string) (Key, error) {
	damaged := errors.New("is damaged between its BEGIN and END lines; copy it again")
	wire, err := base64.StdEncoding.DecodeString(body)
	if err != nil {
		return Key{}, damaged
	}
	if bytes.HasPrefix(wire, []byte("\x00\x00\x00\x07ssh-dss")) {
		return Key{}, errDSA
	}
	pub, err := ssh.ParsePublicKey(wire)
	if err != nil {
		return Key{}, damaged
	}
	return NewKey(pub, comment), nil
}
