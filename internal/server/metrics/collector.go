package metrics

import (
	"github.com/prometheus/client_golang/prometheus"

	"lintel/internal/board"
	"lintel/internal/config/version"
)

// collector reads the board at each scrape. Its labels come from manifests
// and fixed lists, so no caller can add a series or be named in one.
type collector struct{ board *board.Board }

// Describe lists nothing, since the series come and go with the doors.
func (collector) Describe(chan<- *prometheus.Desc) {}

func (c collector) Collect(out chan<- prometheus.Metric) {
	series := func(kind prometheus.ValueType, name, help string, labels ...string) func(int, ...string) {
		desc := prometheus.NewDesc("lintel_"+name, help, labels, nil)
		return func(n int, values ...string) { out <- prometheus.MustNewConstMetric(desc, kind, float64(n), values...) }
	}
	const gauge, counter = prometheus.GaugeValue, prometheus.CounterValue
	s := c.board.Stats()
	series(gauge, "build_info", "The release that is running.", "version")(1, version.Number)
	series(gauge, "invalid_manifests", "Manifests that have errors.")(s.InvalidDoors)
	series(counter, "logins_total", "Calls that logged in.")(s.Logins)
	series(counter, "wrong_passwords_total", "Passwords that were refused.")(s.WrongPasswords)
	runs := series(counter, "runs_total", "Runs that ended, and refusals.", "door", "outcome")
	for ending, n := range s.Runs {
		runs(n, ending.Slug, string(ending.Outcome))
	}
	callers := series(gauge, "callers", "Callers online.", "kind")
	callers(s.Members, "member")
	callers(s.Guests, "guest")
	playing := series(gauge, "door_players", "Callers in a door.", "door")
	waiting := series(gauge, "door_waiting", "Callers waiting for a node.", "door")
	for _, d := range s.Doors {
		playing(d.Playing, d.Slug)
		waiting(d.Waiting, d.Slug)
	}
}
