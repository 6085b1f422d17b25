package pc_test

import (
	"fmt"
	"strings"
	"testing"

	"lintel/internal/door/dos/pc"
)

func TestKeyboard(t *testing.T) {
	boot(t).steps("CD16", []step{
		{"no key", "AH=01", "ZF=1"},
		{"the caller has no keyboard", "line=ab AH=11", "ZF=1"},
		{"store one", "AH=05 CX=1E61", "AL=00 @41A=1E002000611E"},
		{"peek", "AH=01", "ZF=0 AX=1E61"},
		{"read", "AH=10", "AX=1E61 @41A=20002000"},
		{"the ring wraps", "AH=05 CX=3B00 @41A=3C003C00", "@41A=3C001E00 @43C=003B"},
		{"and holds 15", "AH=05 @41A=1E003C00", "AL=01"},
		{"shift keys", "AH=02 @417=42", "AL=42"},
	})
}

func TestMirroredKeysWaitForRoom(t *testing.T) {
	m := bootAt(t, evening, pc.Options{Mirror: true})
	const keys = "abcdefghijklmnopqrstuvwxyz"
	m.after(tick, strings.Join(strings.Split(keys, ""), "\x1e")+"\x1e")
	for _, key := range keys {
		m.run("B400 CD16")
		m.check("read", fmt.Sprintf("AX=1E%02X", key))
	}
}

func TestSpoiledKeyRingEmpties(t *testing.T) {
	for _, pointers := range []string{"1E001F00", "1E000010", "FFFF0000"} {
		m := boot(t)
		m.set("@41A=" + pointers)
		for taken := 0; ; taken++ {
			if _, has := m.PeekKey(); !has {
				break
			}
			if m.TakeKey(); taken > 16 {
				t.Fatalf("with head and tail %s, the keys never end", pointers)
			}
		}
	}
}
