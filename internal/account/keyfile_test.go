package account

import (
	"errors"
	"strings"
	"testing"
)

var aKeyBody = strings.Fields(aKey)[1]

func block(headers, body string) string {
	return "---- BEGIN SSH2 PUBLIC KEY ----\n" + headers + body[:8] + "\n" + body[8:] + "\n---- END SSH2 PUBLIC KEY ----\n"
}

func TestKeysInRFC4716Form(t *testing.T) {
	for headers, comment := range map[string]string{
		"":                                   "",
		"Comment: \"ann@home\"\n":            "ann@home",
		"Subject: ann\ncomment: bare: too\n": "bare: too",
		"Comment: \"on \\\ntwo\"\n":          "on two",
		"x-own: a\\\nAAAA\n":                 "",
		`Comment: "PC\\ann \"A\""` + "\n":    `PC\ann "A"`,
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			file := strings.ReplaceAll(block(headers, aKeyBody), "\n", end)
			if keys, err := ParseKeys([]byte(file)); err != nil || len(keys) != 1 || keys[0].Public != aKey || keys[0].Comment != comment {
				t.Errorf("%q: %v, %v", file, keys, err)
			}
		}
	}
	one := block("", aKeyBody)
	if keys, err := ParseKeys([]byte(one + aKey + "\n\ufeff" + one + "\x1a")); err != nil || len(keys) != 3 {
		t.Errorf("three files joined: %v, %v", keys, err)
	}
	if keys, err := ParseKeys([]byte(strings.ReplaceAll(one+aKey, " ", "\u00a0"))); err != nil || len(keys) != 2 {
		t.Errorf("no-break spaces: %v, %v", keys, err)
	}
	if _, err := ParseKeys([]byte(one[:60])); !errors.Is(err, ErrKeyUnfinished) {
		t.Errorf("half a key: %v", err)
	}
}

func TestRefusedKeysSayWhy(t *testing.T) {
	const dsa = "AAAAB3NzaC1kc3MAAACB"
	for file, want := range map[string]string{
		"ssh-dss " + dsa:                              "DSA key",
		aKey + "\n" + block("", dsa):                  "entry 2 is a DSA key",
		block("", aKeyBody[:40]):                      "damaged",
		aKey + " me" + aKey:                           "two keys on one line",
		"---- BEGIN SSH2 ENCRYPTED PRIVATE KEY ----":  "private key",
		"PuTTY-User-Key-File-3: ssh-ed25519":          "private key",
		strings.Join(strings.Split(aKey, ""), "\x00"): "UTF-8",
	} {
		if _, err := ParseKeys([]byte(file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want %q", file, err, want)
		}
	}
}
