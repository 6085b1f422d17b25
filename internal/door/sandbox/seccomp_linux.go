package sandbox

import (
	"encoding/binary"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sys/unix"
)

// An abi is one of the ways in which a process can call the kernel. Each numbers the calls differently.
type abi struct {
	audit  uint32
	column int // of callNumbers
}

// abis are this machine's own and that of its 32-bit programs.
var abis = map[string][]abi{
	"amd64": {{unix.AUDIT_ARCH_X86_64, 0}, {unix.AUDIT_ARCH_I386, 1}},
	"arm64": {{unix.AUDIT_ARCH_AARCH64, 2}, {unix.AUDIT_ARCH_ARM, 3}},
}[runtime.GOARCH]

// A test looks at the low half of an argument. The kernel ignores the high
// half of all that are tested here, so setting it hides nothing.
type test struct {
	arg   uint32
	jump  uint16 // BPF_JEQ, or BPF_JSET for any bit
	value uint32
	not   bool
}

func is(arg, value uint32) test    { return test{arg, unix.BPF_JEQ, value, false} }
func isNot(arg, value uint32) test { return test{arg, unix.BPF_JEQ, value, true} }
func hasAny(arg, bits uint32) test { return test{arg, unix.BPF_JSET, bits, false} }

// A rule fails a call for which all its tests hold.
type rule struct {
	call  string
	errno unix.Errno
	tests []test
}

func rules(network bool) (all []rule) {
	deny := func(call string, tests ...test) { all = append(all, rule{call, unix.EPERM, tests}) }
	for _, call := range []string{
		"ptrace", "process_vm_readv", "process_vm_writev", "pidfd_getfd", "setns",
		"mount", "umount", "umount2", "pivot_root", "chroot", "open_tree", "move_mount", "fsopen", "fspick", "fsmount", "mount_setattr",
		"keyctl", "add_key", "request_key", "bpf", "perf_event_open", "userfaultfd", "syslog", "open_by_handle_at",
	} {
		deny(call)
	}
	// A filter cannot read these calls' arguments. Told that they do not exist, programs use the older ones.
	for _, call := range []string{"clone3", "openat2", "io_uring_setup", "io_uring_enter", "io_uring_register"} {
		all = append(all, rule{call, unix.ENOSYS, nil})
	}
	const namespaces = unix.CLONE_NEWNS | unix.CLONE_NEWCGROUP | unix.CLONE_NEWUTS | unix.CLONE_NEWIPC |
		unix.CLONE_NEWUSER | unix.CLONE_NEWPID | unix.CLONE_NEWNET
	deny("clone", hasAny(0, namespaces))
	deny("unshare", hasAny(0, namespaces|unix.CLONE_NEWTIME))
	for _, request := range []uint32{unix.TIOCSTI, unix.TIOCLINUX, unix.TIOCSETD} {
		deny("ioctl", is(1, request))
	}

	// A set-id file would give the door's user to whoever runs it outside.
	const setID, creates = unix.S_ISUID | unix.S_ISGID, unix.O_CREAT | unix.O_TMPFILE&^unix.O_DIRECTORY
	for _, call := range []string{"chmod", "fchmod", "creat", "mknod"} {
		deny(call, hasAny(1, setID))
	}
	for _, call := range []string{"fchmodat", "fchmodat2", "mknodat"} {
		deny(call, hasAny(2, setID))
	}
	deny("open", hasAny(1, creates), hasAny(2, setID))
	deny("openat", hasAny(2, creates), hasAny(3, setID))

	// Package proc knows a run's processes by this limit; bubblewrap's must keep it.
	deny("prlimit64", isNot(0, 0), is(1, unix.RLIMIT_LOCKS))

	// Some other families, such as vsock, reach past a network namespace.
	deny("socket", isNot(0, unix.AF_UNIX), isNot(0, unix.AF_INET), isNot(0, unix.AF_INET6), isNot(0, unix.AF_NETLINK))
	if !network {
		const makeSocket = 1 // of a family that the filter cannot see
		deny("socketcall", is(0, makeSocket))
	}
	return all
}

// Offsets in the kernel's seccomp_data.
const (
	callAt = 0
	archAt = 4
	argsAt = 16
)

func load(offset uint32) unix.SockFilter {
	return unix.SockFilter{Code: unix.BPF_LD | unix.BPF_W | unix.BPF_ABS, K: offset}
}

func jump(kind uint16, value uint32, ifTrue, ifFalse int) unix.SockFilter {
	return unix.SockFilter{Code: unix.BPF_JMP | kind, K: value, Jt: uint8(ifTrue), Jf: uint8(ifFalse)}
}

func verdict(action uint32) unix.SockFilter { return unix.SockFilter{Code: unix.BPF_RET, K: action} }

// compile expects the call's number in the accumulator, and leaves it there.
func (r rule) compile(number uint32) []unix.SockFilter {
	body := []unix.SockFilter{verdict(unix.SECCOMP_RET_ERRNO | uint32(r.errno))}
	for _, t := range r.tests {
		check := jump(t.jump, t.value, 0, len(body))
		if t.not {
			check.Jt, check.Jf = check.Jf, check.Jt
		}
		body = slices.Insert(body, 0, load(argsAt+8*t.arg), check)
	}
	if r.tests != nil {
		body = append(body, load(callAt))
	}
	return slices.Insert(body, 0, jump(unix.BPF_JEQ, number, 0, len(body)))
}

func program(abis []abi, network bool) []unix.SockFilter {
	const x32 = 0x40000000 // marks the calls of an ABI that no door uses
	code := []unix.SockFilter{load(archAt)}
	for _, a := range abis {
		block := []unix.SockFilter{load(callAt), jump(unix.BPF_JGE, x32, 0, 1), verdict(unix.SECCOMP_RET_ERRNO | uint32(unix.ENOSYS))}
		for _, r := range rules(network) {
			if number := callNumbers[r.call][a.column]; number != none {
				block = append(block, r.compile(uint32(number))...)
			}
		}
		block = append(block, verdict(unix.SECCOMP_RET_ALLOW))
		code = append(code, jump(unix.BPF_JEQ, a.audit, 1, 0), jump(unix.BPF_JA, uint32(len(block)), 0, 0))
		code = append(code, block...)
	}
	return append(code, verdict(unix.SECCOMP_RET_KILL_PROCESS))
}

// filters holds the program for a door with a network, and for one without.
var filters = sync.OnceValue(func() map[bool]string { return map[bool]string{true: filter(true), false: filter(false)} })

// filter gives the program as bubblewrap reads it.
func filter(network bool) string {
	data, _ := binary.Append(nil, binary.NativeEndian, program(abis, network)) // fixed-size values cannot fail
	return string(data)
}
