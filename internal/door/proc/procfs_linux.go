package proc

import (
	"bytes"
	"fmt"
	"os"
	"strconv"
	"strings"
	"sync"
	"syscall"

	"golang.org/x/sys/unix"
)

// identity tells a process from a later one with the same pid.
type identity struct {
	pid   int
	began uint64 // in clock ticks since boot
}

// task is what /proc/PID/stat says of a process.
type task struct {
	identity
	parent, group, session int
	dead                   bool // and waiting to be reaped
}

func readTask(pid int) (task, bool) {
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	return parseStat(pid, stat)
}

func parseStat(pid int, stat []byte) (task, bool) {
	// A process chooses its name, which may hold brackets and spaces.
	fields := strings.Fields(string(stat[bytes.LastIndexByte(stat, ')')+1:]))
	const state, parent, group, session, threads, began = 0, 1, 2, 3, 17, 19
	if len(fields) <= began {
		return task{}, false
	}
	number := func(field int) int {
		n, _ := strconv.Atoi(fields[field])
		return n
	}
	ticks, err := strconv.ParseUint(fields[began], 10, 64)
	return task{
		identity: identity{pid, ticks}, parent: number(parent), group: number(group), session: number(session),
		// A first thread that has ended shows as a zombie while the others run on.
		dead: fields[state] == "X" || fields[state] == "Z" && number(threads) <= 1,
	}, err == nil
}

// signal does nothing if the pid has passed to another process.
func (id identity) signal(sig syscall.Signal) {
	send := func(sig syscall.Signal) { _ = syscall.Kill(id.pid, sig) }
	if fd, err := unix.PidfdOpen(id.pid, 0); err == nil {
		defer unix.Close(fd)
		send = func(sig syscall.Signal) { _ = unix.PidfdSendSignal(fd, sig, nil, 0) }
	}
	if now, ok := readTask(id.pid); ok && now.identity == id {
		send(sig)
		send(syscall.SIGCONT) // a stopped game must wake to save
	}
}

func numbers(words []string) (all []int) {
	for _, word := range words {
		if n, err := strconv.Atoi(word); err == nil {
			all = append(all, n)
		}
	}
	return all
}

// numbered lists the processes in /proc, or the threads in a task folder.
func numbered(dir string) []int {
	f, err := os.Open(dir)
	if err != nil {
		return nil
	}
	defer f.Close()
	names, _ := f.Readdirnames(0)
	return numbers(names)
}

// listsChildren is false on a kernel built without CONFIG_PROC_CHILDREN.
var listsChildren = sync.OnceValue(func() bool {
	_, err := os.Stat("/proc/thread-self/children")
	return err == nil
})

// childrenOf lists the children of these threads of a process, or more.
func childrenOf(pid int, threads ...int) (children []int) {
	if !listsChildren() {
		for _, other := range numbered("/proc") {
			if t, ok := readTask(other); ok && t.parent == pid {
				children = append(children, other)
			}
		}
		return children
	}
	for _, thread := range threads {
		list, _ := os.ReadFile(fmt.Sprintf("/proc/%d/task/%d/children", pid, thread))
		children = append(children, numbers(strings.Fields(string(list)))...)
	}
	return children
}

// tree visits root and then its descendants, except those in seen, and adds them to it.
func tree(root identity, seen map[identity]bool, visit func(task)) {
	first, ok := readTask(root.pid)
	if !ok || first.identity != root {
		return
	}
	for queue := []task{first}; len(queue) > 0; queue = queue[1:] {
		t := queue[0]
		if seen[t.identity] {
			continue
		}
		seen[t.identity] = true
		visit(t)
		for _, pid := range childrenOf(t.pid, numbered(fmt.Sprintf("/proc/%d/task", t.pid))...) {
			if child, ok := readTask(pid); ok && child.parent == t.pid {
				queue = append(queue, child)
			}
		}
	}
}
