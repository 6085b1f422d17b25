package kernel

import (
	"errors"
	"slices"
	"strings"

	"lintel/internal/door/dos/drive"
	"lintel/internal/door/dos/pc"
	"lintel/internal/door/dos/shell"
	"lintel/internal/door/dos/trace"
)

const commandPath drive.Path = `Z:\COMMAND.COM`

const maxShells = 8

// CommandCom is the file COMMAND.COM, which only gives back memory and calls the shell.
func CommandCom() []byte {
	return slices.Concat([]byte{
		0xbc, 0x00, 0x04, // mov sp, 400h
		0xbb, 0x40, 0x00, // mov bx, 40h
		0xb4, 0x4a, 0xcd, 0x21, // keep that much
	}, pc.ProgramCall[:], []byte{
		0xb8, 0x00, 0x4c, 0xcd, 0x21, // end, with 0 as MS-DOS's does whatever it ran
	})
}

func (k *Kernel) commandCom() { k.runCommand("", pc.At(k.psp, pspTail)) }

// shellInterrupt is INT 2Eh, which has the shell run one line.
func (k *Kernel) shellInterrupt() {
	k.runCommand("/C ", k.InDS(k.SI))
	k.AX.Set(0)
}

func (k *Kernel) runCommand(switches string, tail pc.Addr) {
	text, _ := k.environmentAt(k.Word(pc.At(k.psp, pspEnvironment))) // one without an end counts as empty
	env := strings.FieldsFunc(text, func(r rune) bool { return r == 0 })
	k.runShell(env, switches+k.Text(tail+1, '\r', int(k.Byte(tail))))
}

func (k *Kernel) runShell(env []string, tail string) (errorlevel byte) {
	if k.shells == maxShells {
		k.Stop(errors.New("the DOS program started COMMAND.COM within itself again and again"))
		return 0
	}
	k.shells++
	defer func() { k.shells-- }()
	return shell.Run(system{k}, env, tail)
}

// system is the kernel as the shell sees it.
type system struct{ *Kernel }

func (s system) Drives() *drive.Set { return s.drives }

func (s system) Open(name string, mode byte, action drive.Action) (int, error) {
	handle, _, err := s.open(name, mode, action, 0)
	return int(handle), err
}

func (s system) Read(handle int, p []byte) (n int, err error) {
	from, err := s.stream(uint16(handle))
	if err != nil {
		return 0, err
	}
	s.retry(func() error {
		n, err = s.read(from, p)
		return err
	})
	return n, err
}

// retry waits for input on behalf of the shell, which is no program and cannot be made to ask again.
func (s system) retry(try func() error) {
	var wait waitError
	if errors.As(try(), &wait) {
		s.Await(string(wait), func() bool { return !errors.As(try(), &wait) })
	}
}

func (s system) Write(handle int, p []byte) (int, error) {
	to, err := s.stream(uint16(handle))
	if err != nil {
		return 0, err
	}
	return s.write(to, p)
}

func (s system) Seek(handle int, offset int32, whence int) (uint32, error) {
	in, err := s.stream(uint16(handle))
	if err != nil {
		return 0, err
	}
	return in.seek(uint32(offset), byte(whence))
}

func (s system) Close(handle int) { _ = s.closeHandle(uint16(handle)) }

func (s system) Redirect(standard, handle int) (restore func()) {
	from, errFrom := s.stream(uint16(standard))
	to, errTo := s.stream(uint16(handle))
	if errFrom != nil || errTo != nil {
		return func() {}
	}
	from.handles++
	_ = s.setHandle(uint16(standard), to) // it was just found
	return func() {
		_ = s.setHandle(uint16(standard), from)
		s.release(from)
	}
}

func (s system) ReadKey() (key byte) {
	s.retry(func() (err error) {
		key, err = s.readByte(standardInput)
		return err
	})
	return key
}

func (s system) Exec(program drive.Path, tail string, env []string) (byte, error) {
	fcbs := make([]byte, 2*fcbHead)
	_, used, _ := parseFCB(fcbs, tail, skipSeparator)
	rest := tail[used:]
	if end := strings.IndexAny(rest, " \t"); end >= 0 {
		rest = rest[end:]
	}
	_, _, _ = parseFCB(fcbs[fcbHead:], rest, skipSeparator)
	c, err := s.load(command{program, environmentText(env), tail, fcbs})
	if err != nil {
		return 0, err
	}
	s.Call(func() { s.start(c) })
	return byte(s.exitCode), nil
}

func (s system) Provides(name string) bool {
	switch drive.Upper(name) {
	case "BNU", "X00", "XU", "ADF", "NETFOSS", "NETCOM":
		return s.fossil
	case "SHARE", "ANSI", "SMARTDRV", "MODE":
		return true
	}
	return false
}

func (s system) NotFound(command string) { s.Trace.Add(trace.BadCommand, command) }

func (s system) Stopped() bool {
	s.Breathe()
	return s.Err() != nil
}
