package proc

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/bits"
	"os"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// A tag marks a run's processes. It is their soft RLIMIT_LOCKS, which Linux
// has not enforced since 2.4, but hands down through fork, exec, setsid and
// namespaces, and shows to everyone. The high bits name the instance of Lintel
// and the low bits the run.
type tag uint64

const (
	// A limit is a machine word.
	serialMask tag = 1<<(bits.UintSize*3/8) - 1
	// topBit lifts a tag above any real limit, and keeps it a positive number for shells.
	topBit tag = 1 << (bits.UintSize - 2)
)

func instanceTag(seed string) tag {
	sum := sha256.Sum256([]byte(seed))
	return (topBit | tag(binary.BigEndian.Uint64(sum[:]))&(topBit-1)).instance()
}

func (t tag) instance() tag { return t &^ serialMask }

// readTag gives 0 for a process that has none.
func readTag(pid int) tag {
	limits, _ := os.ReadFile(fmt.Sprintf("/proc/%d/limits", pid))
	return parseTag(string(limits))
}

func parseTag(limits string) tag {
	_, rest, _ := strings.Cut(limits, "Max file locks")
	soft, _, _ := strings.Cut(strings.TrimLeft(rest, " "), " ")
	n, err := strconv.ParseUint(soft, 10, 64)
	if err != nil {
		return 0
	}
	return tag(n)
}

// wear gives this process the tag while fork runs. Only one may run at a time.
func (t tag) wear(fork func() error) error {
	var own unix.Rlimit
	err := unix.Getrlimit(unix.RLIMIT_LOCKS, &own)
	if err == nil {
		err = unix.Setrlimit(unix.RLIMIT_LOCKS, &unix.Rlimit{Cur: uint64(t), Max: own.Max})
	}
	if err != nil {
		return fmt.Errorf("cannot mark doors' processes (%w); leave the hard limit on file locks unlimited (ulimit -Hx, or LimitLOCKS in systemd)", err)
	}
	defer unix.Setrlimit(unix.RLIMIT_LOCKS, &own) //nolint:errcheck // it was in force a moment ago
	return fork()
}
