package doctor

import "encoding/json"

// ServerCommand asks a server, over its control socket, for what ExamineServer finds there.
const ServerCommand = "doctor"

// ExamineServer runs, inside a server, the checks whose answer depends on the
// process: a service has limits, a cgroup and mounts that no shell shares.
func ExamineServer(t Target) (findings []Finding) {
	e := gatherFacts(t)
	for _, c := range checks {
		if c.where == inServer {
			findings = append(findings, c.findings(e)...)
		}
	}
	return findings
}

// askServer gives nil if no server answers.
func askServer(t Target, ask func() (string, error)) (findings []Finding) {
	if !t.Serving {
		return nil
	}
	reply, err := ask()
	if err != nil || json.Unmarshal([]byte(reply), &findings) != nil {
		return nil
	}
	return findings
}

func checkServer(e *facts) []Finding {
	const own = "so the sandbox, caps and limits below are this shell's, and a service has its own"
	switch {
	case e.fromServer != nil:
		return ok("running; the sandbox, caps and limits below are its own")
	case e.Serving:
		return found(Warning, "run doctor as the server's user; if you have upgraded Lintel, restart the server", "it does not answer, %s", own)
	}
	return found(Note, "run doctor again while the server is running", "not running, %s", own)
}
