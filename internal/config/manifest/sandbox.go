package manifest

import "lintel/internal/config/jsonfile"

const processGroup = "process_group"

var sandboxModes = []SandboxMode{SandboxNone, SandboxRestricted, SandboxIsolated}

// sandbox errs on the side of refusal: protection that was asked for is never
// dropped in silence.
func (r *reader) sandbox(o *jsonfile.Object) *Sandbox {
	mode, user, group := o.Get("mode"), o.Get("user"), o.Get("group")
	network, read, write := o.Get("network"), o.Get("read"), o.Get("write")
	memory, processes := o.Get("memory_mb"), o.Get("max_processes")
	s := &Sandbox{
		Mode:         jsonfile.Enum(mode, "", sandboxModes...),
		FailClosed:   flag(o, "fail_closed", true),
		User:         label(user),
		Group:        label(group),
		ProcessTree:  jsonfile.Enum(o.Get("process_tree"), processGroup, processGroup),
		Network:      network.Bool(false),
		Read:         r.sandboxPaths(read),
		Write:        r.sandboxPaths(write),
		MemoryMB:     int(memory.Int(1, 1<<30, 0)),
		MaxProcesses: count(processes, 1, 0),
	}
	o.RefuseUnknown()
	if len(o.Members()) == 0 {
		return nil
	}
	mode.Require(jsonfile.Or(sandboxModes))

	if s.Mode == SandboxRestricted {
		user.Require("the system user that the door runs as")
	} else {
		s.ProcessTree = ""
	}
	if s.Mode == SandboxNone {
		// Foglet allows these beside mode none, so they are no error.
		for _, v := range []jsonfile.Value{user, group} {
			if v.Present() {
				v.Warnf("is ignored when mode is none; write %s as the mode, or remove it", SandboxRestricted)
			}
		}
		s.User, s.Group = "", ""
	}
	if s.Mode == SandboxNone || s.Mode == SandboxRestricted {
		for _, v := range []jsonfile.Value{network, read, write, memory, processes} {
			if v.Present() {
				v.Errorf("is not enforced when mode is %s; write isolated as the mode, or remove it", s.Mode)
			}
		}
	}
	if r.m.Runtime.InServer() && s.Mode != SandboxNone && s.Mode != "" {
		mode.Errorf("a %s door runs inside Lintel and cannot be confined; write none", r.m.Runtime)
	}
	return s
}

func (r *reader) sandboxPaths(list jsonfile.Value) []string {
	var paths []string
	for _, item := range list.List() {
		path := r.absolute(item)
		r.checkExists(item, path)
		paths = append(paths, path)
	}
	return paths
}
