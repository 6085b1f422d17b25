package settings

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"
)

func TestErrorsSayWhereAndWhat(t *testing.T) {
	for file, want := range map[string]string{
		`{"registraton": "open"}`:                                   `"registration"`,
		`{"registration": "maybe"}`:                                 "lintel.json:1:18: registration:",
		`{"listen": "2222"}`:                                        "HOST:PORT",
		`{"name": "a\u001b[2J"}`:                                    "control characters",
		`{"default_sandbox": {"mode": "isolated", "netwrk": true}}`: `"network"`,
	} {
		if _, err := Parse("lintel.json", []byte(file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %s", file, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(`{"name": "The Attic", "registration": "Approve", "default_sandbox": "isolated", /* note */ }`))
	f.Add([]byte(`{}`))
	f.Fuzz(func(t *testing.T, file []byte) {
		s, err := Parse("/lintel.json", file)
		if err != nil {
			return
		}
		text, _ := json.Marshal(s)
		if again, err := Parse("/lintel.json", text); err != nil || !reflect.DeepEqual(s, again) {
			t.Errorf("%s reads back as %+v, %v", text, again, err)
		}
	})
}
