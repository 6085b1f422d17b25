package proc

import (
	"os/exec"
	"syscall"
)

// group is a family that is known only by its process group.
type group struct{ leader *Process }

func launchGroup(cmd *exec.Cmd, p *Process, fork forker) error {
	if err := fork(cmd); err != nil {
		return err
	}
	p.pid, p.family = cmd.Process.Pid, group{p}
	return nil
}

func (g group) signal(sig syscall.Signal) {
	if !g.leader.spares(sig) {
		_ = syscall.Kill(-g.leader.pid, sig)
	}
	_ = syscall.Kill(-g.leader.pid, syscall.SIGCONT) // a stopped game must wake to save
}

func (g group) left() bool { return syscall.Kill(-g.leader.pid, 0) == nil }
func (g group) disown()    {}
