package account

import (
	"strings"
	"testing"
)

func TestHandles(t *testing.T) {
	for _, good := range []string{"ab", "Ada L", "x_1.2-3", "A2345678901234567890", "newt"} {
		if err := CheckHandle(good); err != nil {
			t.Errorf("%q: %v", good, err)
		}
	}
	for _, bad := range []string{"", "a", "1up", " ada", "ada ", "a  b", "é", "a\nb", "ab\n", "a/b", "A23456789012345678901", "NEW", "guest", "Sysop", "all"} {
		if CheckHandle(bad) == nil {
			t.Errorf("%q was accepted", bad)
		}
	}
	for _, pair := range [][2]string{{"Ada L", "ada_l"}, {"a.b", "A-B"}, {"abcdefghijklmnopQ", "abcdefghijklmnopR"}} {
		if HandleKey(pair[0]) != HandleKey(pair[1]) {
			t.Errorf("%q and %q can both be registered", pair[0], pair[1])
		}
	}
	if HandleKey("abcdefghijklmnoP") == HandleKey("abcdefghijklmnoQ") {
		t.Error("the sixteenth character does not count")
	}
}

func TestTextTakesJoinersAndNoControls(t *testing.T) {
	for text, want := range map[string]bool{
		"Pirates 🏴\u200d☠\ufe0f": true, "می\u200cروم": true, "🏴\U000E0067\U000E0062\U000E0073\U000E0063\U000E0074\U000E007F": true,
		"a\x1b": false, "a\u009b": false, "a\u202eb": false, "a\u2028b": false, "a\xff": false,
	} {
		if err := CheckText("name", text, 60); (err == nil) != want {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func TestPasswords(t *testing.T) {
	h := NewHasher(1)
	hash, err := h.Hash(t.Context(), "open sesame")
	if err != nil || !strings.HasPrefix(hash, "$argon2id$v=19$m=19456,t=2,p=1$") {
		t.Fatalf("%q, %v", hash, err)
	}
	for _, c := range []struct {
		hash, password string
		want           bool
	}{{hash, "open sesame", true}, {hash, "open sesamE", false}, {"", "", false}} {
		if got, err := h.Verify(t.Context(), c.hash, c.password); got != c.want || err != nil {
			t.Errorf("%q against %q: %v, %v", c.password, c.hash, got, err)
		}
	}
}

const aKey = "ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIAECAwQFBgcICQoLDA0ODxAREhMUFRYXGBkaGxwdHh8g"

func TestKeyFiles(t *testing.T) {
	utf16 := "\xff\xfe" + strings.Join(strings.Split(aKey+" me\r\n", ""), "\x00") + "\x00"
	for _, file := range []string{aKey + " me", "\ufeff# mine\r\n\r\n" + aKey + " m\x1be\r\n", utf16} {
		if keys, err := ParseKeys([]byte(file)); err != nil || len(keys) != 1 || keys[0].Public != aKey || keys[0].Comment != "me" {
			t.Errorf("%q: %v, %v", file, keys, err)
		}
	}
	for file, want := range map[string]string{
		"": "no SSH public key", aKey + "\nnonsense": "entry 2", `from="x" ` + aKey: "options",
		"-----BEGIN OPENSSH PRIVATE KEY-----": "private key",
	} {
		if _, err := ParseKeys([]byte(file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want %q", file, err, want)
		}
	}
}

func FuzzParseKeys(f *testing.F) {
	f.Add([]byte(aKey + " me\n"))
	f.Add([]byte(block("Comment: \"m\\\ne\"\n", aKeyBody)))
	f.Fuzz(func(t *testing.T, file []byte) {
		keys, _ := ParseKeys(file)
		for _, k := range keys {
			if err := CheckText("comment", k.Comment, 60); err != nil {
				t.Error(err)
			}
		}
	})
}

func FuzzParseHash(f *testing.F) {
	f.Add("$argon2id$v=19$m=19456,t=2,p=1$c2FsdA$c3Vt")
	f.Fuzz(func(t *testing.T, hash string) {
		if c, _, _, ok := parseHash(hash); ok && (c.passes == 0 || c.lanes == 0) {
			t.Errorf("%+v would make Argon2 panic", c)
		}
	})
}
