package manifest

import (
	"time"

	"lintel/internal/config/jsonfile"
)

// cleanupTimeout is short, since the node is held meanwhile.
const cleanupTimeout = Millis(30 * time.Second / time.Millisecond)

func (r *reader) cleanup(o *jsonfile.Object) *Job {
	job := r.job(o, cleanupToken, cleanupTimeout)
	o.WarnUnknown()
	return &job
}

func cleanupToken(v jsonfile.Value, t token) {
	if t.needsCaller && t.name != "node" {
		v.Errorf("{%s} has no value, since cleanup runs with no caller; write only {node}, {data_dir}, {manifest_dir} or {lintel}", t.name)
	}
}

// ForJob makes a door of a job, with m's folders, environment and sandbox.
func (m *Manifest) ForJob(j Job) *Manifest {
	job := *m
	job.Command, job.Args = j.Command, j.Args
	job.PTY, job.IO, job.Dropfiles, job.IdleTimeout = false, Stdio, nil, 0
	return &job
}
