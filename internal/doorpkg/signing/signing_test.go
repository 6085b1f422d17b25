package signing

import (
	"bytes"
	"crypto/ed25519"
	"encoding/pem"
	"errors"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"golang.org/x/crypto/ssh"
	"golang.org/x/crypto/ssh/agent"

	"lintel/internal/files/unpack"
	"lintel/internal/testing/prereq"
)

var (
	private = ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))
	files   = []string{"play.sh", "manifest.json", "art/é b.ans", "latest"}
)

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func write(name, content string) error { return os.WriteFile(name, []byte(content), 0o644) }

// sample makes a package in a new current folder.
func sample(t *testing.T) *Release {
	t.Chdir(t.TempDir())
	must(t, os.Mkdir("art", 0o755), write("art/é b.ans", "art"), write("manifest.json", "{}"),
		os.WriteFile("play.sh", []byte("echo"), 0o700), os.Symlink("play.sh", "latest"))
	r, err := Read(".", files)
	must(t, err)
	return r
}

func signed(t *testing.T) (*Release, *Signer) {
	r := sample(t)
	key, err := ssh.NewSignerFromKey(private)
	must(t, err)
	signer, err := r.Sign(key)
	must(t, err, r.WriteSignature("."))
	return r, signer
}

func zipped(t *testing.T, r *Release) []byte {
	var b bytes.Buffer
	must(t, r.WriteZip(&b))
	return b.Bytes()
}

func verifies(t *testing.T, dir string, want *Signer) {
	t.Helper()
	if got, err := Verify(dir); err != nil || got == nil || *got != *want {
		t.Fatalf("signed by %v, %v; want %v", got, err, want)
	}
}

func TestZipIgnoresTimesOrderAndUmask(t *testing.T) {
	first := zipped(t, sample(t))
	must(t, os.Chtimes("play.sh", time.Time{}, time.Unix(1e9, 0)), os.Chmod("play.sh", 0o775), os.Chmod("manifest.json", 0o600))
	again, err := Read(".", slices.Concat(files[2:], files))
	must(t, err)
	if !bytes.Equal(first, zipped(t, again)) {
		t.Error("the zips differ")
	}
}

func TestSignatureHoldsInAFolderAndAZip(t *testing.T) {
	r, signer := signed(t)
	verifies(t, ".", signer)
	must(t, os.WriteFile("p.zip", zipped(t, r), 0o644), unpack.Archive("out", "p.zip", unpack.Limits{Bytes: 1e6, Entries: 99}))
	verifies(t, "out", signer)
}

func TestUnsignedPackageIsLeftAlone(t *testing.T) {
	sample(t)
	if signer, err := Verify("."); signer != nil || err != nil {
		t.Fatal(signer, err)
	}
	_, err := Read(".", files)
	must(t, err)
}

func TestChangesAreNamed(t *testing.T) {
	for want, change := range map[string]func() error{
		`"play.sh" was changed`:               func() error { return write("play.sh", "other") },
		`mode of "manifest.json" was changed`: func() error { return os.Chmod("manifest.json", 0o755) },
		`"latest" was changed`:                func() error { return errors.Join(os.Remove("latest"), os.Symlink("art", "latest")) },
		`"manifest.json" was removed`:         func() error { return os.Remove("manifest.json") },
		`b.ans" was removed`:                  func() error { return errors.Join(os.Rename("art", "b"), os.Symlink("b", "art")) },
		"lintel.sums is missing":              func() error { return os.Remove(ListingFile) },
		"is not what lintel.sig signs":        func() error { return write(ListingFile, listingHeader) },
		"is no SSH signature":                 func() error { return write(SignatureFile, "") },
	} {
		t.Run(want, func(t *testing.T) {
			signed(t)
			must(t, change())
			if signer, err := Verify("."); signer != nil || err == nil || !strings.Contains(err.Error(), want) {
				t.Error(signer, err)
			}
		})
	}
}

func TestOnlySignedFilesRemain(t *testing.T) {
	_, signer := signed(t)
	must(t, write("README", ""), write("art/extra", ""), os.MkdirAll("src/deep", 0o755), os.Symlink("art", "way"))
	for range 2 { // Inspect removes nothing
		if _, unsigned, _ := Inspect("."); !slices.Equal(unsigned, []string{"README", "art/extra", "src", "way"}) {
			t.Fatalf("unsigned: %q", unsigned)
		}
	}
	verifies(t, ".", signer)
	if _, unsigned, err := Inspect("."); len(unsigned) > 0 || err != nil {
		t.Errorf("left %q, %v", unsigned, err)
	}
}

func TestPathThroughALinkIsPackedWithIt(t *testing.T) {
	sample(t)
	must(t, os.Symlink("art", "way"), os.Symlink("..", "out"))
	r, err := Read(".", []string{"way/é b.ans"})
	must(t, err)
	if r.Len() != 2 || r.files[0].path != "art/é b.ans" || r.files[1].kind != link {
		t.Errorf("%+v", r.files)
	}
	if _, err := Read(".", []string{"out"}); err == nil {
		t.Error("packed a link that leaves")
	}
}

func TestAgreesWithSSHKeygen(t *testing.T) {
	prereq.Program(t, "ssh-keygen")
	for _, keyType := range []string{"ed25519", "ecdsa", "rsa -b 2048"} {
		t.Run(keyType, func(t *testing.T) {
			r, keys := sample(t), t.TempDir()
			sh := func(script string) {
				t.Helper()
				if out, err := exec.Command("sh", "-c", script, keys).CombinedOutput(); err != nil {
					t.Fatalf("%s: %v\n%s", script, err, out)
				}
			}
			sh(`ssh-keygen -q -N "" -f "$0/key" -t ` + keyType)
			signer, err := Keyring{}.Sign(r, filepath.Join(keys, "key"))
			must(t, err)
			must(t, r.WriteSignature("."), write(filepath.Join(keys, "allowed"), "author "+signer.Key+"\n"))
			sh(`ssh-keygen -Y verify -f "$0/allowed" -I author -n lintel-package -s lintel.sig <lintel.sums`)
			sh(`ssh-keygen -Y sign -f "$0/key" -n lintel-package <lintel.sums >lintel.sig`)
			verifies(t, ".", signer)
			sh(`ssh-keygen -Y sign -f "$0/key" -n git <lintel.sums >lintel.sig`)
			if _, err := Verify("."); err == nil || !strings.Contains(err.Error(), `made for "git"`) {
				t.Error(err)
			}
		})
	}
}

func TestKeyWithAPassphrase(t *testing.T) {
	r, want := signed(t)
	block, err := ssh.MarshalPrivateKeyWithPassphrase(private, "", []byte("right"))
	must(t, err, write("key", string(pem.EncodeToMemory(block))))
	for _, typed := range []string{"right", "wrong"} {
		got, err := Keyring{Passphrase: func() ([]byte, error) { return []byte(typed), nil }}.Sign(r, "key")
		if (err == nil) != (typed == "right") || err == nil && *got != *want {
			t.Error(typed, got, err)
		}
	}
}

func TestKeyInAnAgent(t *testing.T) {
	for name, form := range map[string]func(line string) string{
		"OpenSSH": func(line string) string { return line },
		"RFC 4716": func(line string) string {
			return "---- BEGIN SSH2 PUBLIC KEY ----\r\n" + strings.Fields(line)[1] + "\r\n---- END SSH2 PUBLIC KEY ----\r\n"
		},
	} {
		t.Run(name, func(t *testing.T) { signsByAgent(t, form) })
	}
}

func signsByAgent(t *testing.T, form func(line string) string) {
	r, want := signed(t)
	keys := agent.NewKeyring()
	l, err := net.Listen("unix", "agent")
	must(t, err, keys.Add(agent.AddedKey{PrivateKey: private}), write("key.pub", form(want.Key)))
	var serving sync.WaitGroup
	defer serving.Wait()
	defer l.Close()
	serving.Go(func() {
		if conn, err := l.Accept(); err == nil {
			defer conn.Close()
			_ = agent.ServeAgent(keys, conn)
		}
	})
	_, err = Keyring{AgentSocket: "agent"}.Sign(r, "key.pub")
	must(t, err, r.WriteSignature("."))
	if _, err := (Keyring{}).Sign(r, "key.pub"); err == nil || !strings.Contains(err.Error(), "ssh-add") {
		t.Error(err)
	}
	verifies(t, ".", want)
}

func FuzzListing(f *testing.F) {
	for _, name := range []string{"a", "../a", "a\r", "b c/d", SignatureFile} {
		f.Add(formatListing([]entry{file{name, plain, nil}.entry(), file{"z", link, nil}.entry()}))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		entries, err := parseListing(data)
		if err != nil {
			return
		}
		leaves := func(e entry) bool { return !filepath.IsLocal(e.path) }
		if !bytes.Equal(formatListing(entries), data) || slices.ContainsFunc(entries, leaves) {
			t.Errorf("took %q", data)
		}
	})
}
