package unpack

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"hash/crc32"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"lintel/internal/testing/prereq"
)

var roomy = Limits{Bytes: 1 << 20, Entries: 20}

func wantUnpacked(t *testing.T, archive, name string, want []byte) {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "out")
	if err := Archive(dir, archive, roomy); err != nil {
		t.Fatal(err)
	}
	if got, err := os.ReadFile(filepath.Join(dir, name)); err != nil || !bytes.Equal(got, want) {
		t.Errorf("%s has %d bytes (%v), which are not the %d wanted", name, len(got), err, len(want))
	}
}

type bitWriter struct {
	data []byte
	n    uint
}

func (w *bitWriter) put(value int, width uint) {
	for i := range width {
		if w.n%8 == 0 {
			w.data = append(w.data, 0)
		}
		w.data[w.n/8] |= byte(value>>i&1) << (w.n % 8)
		w.n++
	}
}

// oldZip holds one file, GAME, as its packed and its plain bytes.
func oldZip(t *testing.T, method, flags uint16, packed, plain []byte) string {
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	f, err := w.CreateRaw(&zip.FileHeader{
		Name: "GAME", Method: method, Flags: flags, CRC32: crc32.ChecksumIEEE(plain), CompressedSize64: uint64(len(packed)), UncompressedSize64: uint64(len(plain)),
	})
	if err == nil {
		_, err = f.Write(packed)
	}
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	return saved(t, data.Bytes())
}

// agreeWithUnzip has unzip read a stream with the checksum of what we made of it.
func agreeWithUnzip(t *testing.T, method, flags uint16, packed []byte, size int) {
	t.Helper()
	plain := decodePKZIP1(bytes.NewReader(packed), method, flags, size)
	archive := oldZip(t, method, flags, packed, plain)
	if theirs, err := exec.Command(prereq.Program(t, "unzip"), "-p", archive).Output(); err != nil || len(plain) != size || !bytes.Equal(theirs, plain) {
		t.Fatalf("of %d bytes we made %d, and unzip %d others (%v)", size, len(plain), len(theirs), err)
	}
	wantUnpacked(t, archive, "GAME", plain)
}

func TestImplodeAgreesWithUnzip(t *testing.T) {
	// With complete codes, any bits are a valid stream.
	sixtyFour := []byte{4, 0xf4, 0xf5, 0xf6, 0x76, 0x76}
	literals := append([]byte{15}, bytes.Repeat([]byte{0xf7}, 16)...)
	random := rand.NewChaCha8([32]byte{})
	for _, flags := range []uint16{0, 2, 4, 6} {
		body := make([]byte, 20_000)
		_, _ = random.Read(body)
		tables := bytes.Repeat(sixtyFour, 2)
		if flags&4 != 0 {
			tables = append(bytes.Clone(literals), tables...)
		}
		packed := append(tables, body...)
		rest := bytes.NewReader(packed)
		d := &decoder{in: rest, size: 50_000}
		d.explode(flags) // to find a place at which the stream can end
		agreeWithUnzip(t, implode, flags, packed[:len(packed)-rest.Len()], len(d.out))
	}
}

// shrunk packs as PKZIP does, and prunes the table whenever it is full.
func shrunk(plain []byte) []byte {
	type node struct {
		prefix int
		suffix byte
	}
	var w bitWriter
	width, codes, nodes := uint(9), map[node]int{}, map[int]node{}
	emit := func(code int) {
		for ; code >= 1<<width; width++ {
			w.put(256, width)
			w.put(1, width)
		}
		w.put(code, width)
	}
	current, next := int(plain[0]), 257
	for _, b := range plain[1:] {
		if code, known := codes[node{current, b}]; known {
			current = code
			continue
		}
		emit(current)
		for _, used := nodes[next]; used; _, used = nodes[next] {
			next++
		}
		if next == 1<<13 {
			emit(256)
			emit(2)
			parents := map[int]bool{}
			for _, n := range nodes {
				parents[n.prefix] = true
			}
			for code := 1<<13 - 1; code > 256; code-- {
				if !parents[code] {
					delete(codes, nodes[code])
					delete(nodes, code)
					next = code
				}
			}
		}
		nodes[next] = node{current, b}
		if _, kept := nodes[current]; kept || current < 256 {
			codes[node{current, b}] = next
		}
		current = int(b)
	}
	emit(current)
	return w.data
}

func TestShrinkAgreesWithUnzip(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	plain := bytes.Repeat([]byte("a"), 50)
	for range 150_000 { // enough to fill the table several times
		plain = append(plain, "abcdefg "[random.IntN(8)])
	}
	agreeWithUnzip(t, shrink, 0, shrunk(plain), len(plain))
	wantUnpacked(t, oldZip(t, shrink, 0, shrunk(plain), plain), "GAME", plain)
}

func TestReduce(t *testing.T) {
	for factor := range uint16(4) {
		var w bitWriter
		for b := 255; b >= 0; b-- {
			if b != 'a' {
				w.put(0, 6)
				continue
			}
			w.put(3, 6)
			for _, follower := range "xyb" {
				w.put(int(follower), 8)
			}
		}
		w.put('a', 8)
		w.put(2<<1, 3) // its third follower
		longest := 0x7f >> factor
		for _, b := range []int{144, 0, 144, longest, 2, 2, 144, longest + 1, 0} {
			w.put(b, 8)
		}
		plain := []byte(strings.Repeat("ab\x90", 50)[:3+longest+2+3] + "\x00\x00\x00")
		wantUnpacked(t, oldZip(t, 2+factor, 0, w.data, plain), "GAME", plain)
		if err := Archive(filepath.Join(t.TempDir(), "out"), oldZip(t, 2+factor, 0, w.data[:len(w.data)-4], plain), roomy); !errors.Is(err, errDamaged) {
			t.Errorf("a stream that is cut short gave %v", err)
		}
	}
}

func tarred(t *testing.T, headers ...tar.Header) string {
	var data bytes.Buffer
	z := gzip.NewWriter(&data)
	w := tar.NewWriter(z)
	for _, h := range headers {
		err := w.WriteHeader(&h)
		if err == nil {
			_, err = w.Write(bytes.Repeat([]byte("x"), int(h.Size)))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := errors.Join(w.Close(), z.Close()); err != nil {
		t.Fatal(err)
	}
	return saved(t, data.Bytes())
}

func TestTar(t *testing.T) {
	wantUnpacked(t, tarred(t, tar.Header{Name: "./g/a", Size: 2}, tar.Header{Name: "g/b", Typeflag: tar.TypeLink, Linkname: "./g/a"}), "g/b", []byte("xx"))
	for want, h := range map[string]tar.Header{
		"outside the folder": {Name: "../a"}, "leads outside": {Name: "a", Typeflag: tar.TypeSymlink, Linkname: "/etc"}, "escapes": {Name: "a", Typeflag: tar.TypeLink, Linkname: "../game.zip"},
		"device": {Name: "a", Typeflag: tar.TypeChar}, "over the limit": {Name: "a", Size: 2 << 20},
	} {
		if err := Archive(filepath.Join(t.TempDir(), "out"), tarred(t, h), roomy); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestArchivesThatToolsMake(t *testing.T) {
	prereq.Program(t, "7z")
	for name, command := range map[string]string{"a.7z": "7z a a.7z g", "a.arj": "arj a -r a.arj g", "a.txz": "tar -cJf a.txz g", "a.tbz": "tar -cjf a.tbz g"} {
		t.Run(name, func(t *testing.T) {
			dir, words := t.TempDir(), strings.Fields(command)
			cmd := exec.Command(prereq.Program(t, words[0]), words[1:]...)
			cmd.Dir = dir
			second := bytes.Repeat([]byte("second "), 50)
			err := errors.Join(os.MkdirAll(dir+"/g/empty", 0o755), os.WriteFile(dir+"/g/a", []byte("first"), 0o644),
				os.WriteFile(dir+"/g/b", nil, 0o644), os.WriteFile(dir+"/g/c", second, 0o644), cmd.Run())
			if err != nil {
				t.Fatal(err)
			}
			wantUnpacked(t, filepath.Join(dir, name), "g/c", second)
			if err := Archive(dir+"/out", filepath.Join(dir, name), Limits{Bytes: 100, Entries: 20}); !errors.Is(err, ErrLimit) {
				t.Errorf("over the limit it gave %v", err)
			}
		})
	}
}

func TestAMissingToolIsNamed(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	err := Archive(filepath.Join(t.TempDir(), "out"), saved(t, []byte("\x20\x00-lh5-")), roomy)
	if err == nil || !strings.Contains(err.Error(), "an LHA archive") || !strings.Contains(err.Error(), "p7zip-full") {
		t.Errorf("got %v", err)
	}
}

func TestSelfExtractorsAreToldFromGames(t *testing.T) {
	for want, data := range map[bool][]string{
		true:  {"MZ..." + string(zipped(t, item{"GAME.EXE", 0, "MZ"})), "MZ PKSFX" + string(zipped(t, item{"MAP.DAT", 0, ""})), "MZ..RJSX", "MZ LHA's SFX ..-lh5-"},
		false: {"MZ...", "MZ..." + string(zipped(t, item{"MAP.DAT", 0, ""})), "MZ plays SFX"},
	} {
		for _, data := range data {
			if IsArchive(saved(t, []byte(data))) != want {
				t.Errorf("%.20q is an archive: %t", data, !want)
			}
		}
	}
}

func FuzzPKZIP1(f *testing.F) {
	f.Add(shrunk([]byte("abababab")), uint8(0))
	f.Add([]byte("\x04\xf4\xf5\xf6\x76\x76\x04\xf4\xf5\xf6\x76\x76 and some bits"), uint8(5))
	f.Add(make([]byte, 200), uint8(2))
	f.Fuzz(func(t *testing.T, packed []byte, choice uint8) {
		const size = 1 << 16
		if plain := decodePKZIP1(bytes.NewReader(packed), uint16(choice%6+1), uint16(choice/6), size); len(plain) > size {
			t.Fatalf("it made %d bytes", len(plain))
		}
	})
}

func FuzzListing(f *testing.F) {
	f.Add("\n----------\nPath = a\\b\nSize = 3\nAttributes = A_ lrwx\n\nPath = c\nFolder = +\n")
	f.Fuzz(func(t *testing.T, text string) {
		if files := readListing(text); len(files) > strings.Count(text, "Path") {
			t.Fatalf("%d files", len(files))
		}
	})
}
