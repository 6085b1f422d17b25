package proc

import (
	"os"
	"runtime"

	"golang.org/x/sys/unix"
)

// thread is an operating-system thread that is not the process's first, and
// runs nothing but what it is given, for the rest of the process's life.
type thread chan func()

func newThread() thread {
	t := make(thread)
	go t.serve(func() {})
	return t
}

func (t thread) serve(placed func()) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	if unix.Gettid() == os.Getpid() {
		elsewhere := make(chan struct{})
		go t.serve(func() { close(elsewhere) })
		<-elsewhere
		return
	}
	placed()
	for job := range t {
		job()
	}
}

func (t thread) do(job func() error) error {
	result := make(chan error, 1)
	t <- func() { result <- job() }
	return <-result
}
