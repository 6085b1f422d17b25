package account

import "testing"

func TestAPartnersCallers(t *testing.T) {
	p := Partner{Tag: "Acme"}
	for name, want := range map[string][2]string{
		"Ada":                         {"ada", "Ada-Acme"},
		"[ACME]Ada":                   {"ada", "Ada-Acme"},
		"ADA-acme":                    {"ada", "ADA-Acme"},
		"[XYZ]Ada":                    {"[xyz]ada", "Ada-Acme"},
		"Zo\x89 the  Great Destroyer": {"zoë the  great destroyer", "Zoe the Gre-Acme"},
		"1337\x1b[2J\r\n{node}":       {"1337\x1b[2j\r\n{node}", "J node-Acme"},
		"日本":                          {"日本", "Caller-Acme"},
		" ":                           {"", "Caller-Acme"},
	} {
		if got := [2]string{p.CallerKey(name), p.Handle(name, 1)}; got != want {
			t.Errorf("%q gives %q, want %q", name, got, want)
		}
	}
}

func FuzzPartnersHandle(f *testing.F) {
	f.Add("[T]a b", uint16(11))
	f.Fuzz(func(t *testing.T, name string, n uint16) {
		p := Partner{Tag: "long.tag"}
		handle, next := p.Handle(name, int(n)+1), p.Handle(name, int(n)+2)
		if err := CheckHandle(handle); err != nil || len(handle) > significant || n > 0 && HandleKey(handle) == HandleKey(next) {
			t.Errorf("%q gives %q and then %q: %v", name, handle, next, err)
		}
	})
}
