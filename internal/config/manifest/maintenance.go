package manifest

import (
	"errors"
	"strings"
	"time"

	"github.com/robfig/cron/v3"

	"lintel/internal/config/jsonfile"
)

const (
	maintenanceTimeout = Millis(10 * time.Minute / time.Millisecond)
	scheduleForms      = `minute, hour, day, month and weekday, such as "0 4 * * *", or "@daily"`
)

func (r *reader) maintenance(o *jsonfile.Object) *Maintenance {
	schedule := o.Require("schedule", scheduleForms)
	job := &Maintenance{Schedule: label(schedule), Job: r.job(o, maintenanceToken, maintenanceTimeout)}
	if job.Schedule != "" {
		if err := checkSchedule(job.Schedule); err != nil {
			schedule.Errorf("%s is not a schedule (%v); write %s", jsonfile.Quote(job.Schedule), err, scheduleForms)
		}
	}
	o.WarnUnknown()
	return job
}

func (r *reader) job(o *jsonfile.Object, allow func(jsonfile.Value, token), timeout Millis) Job {
	return Job{
		Command: r.command(o.Get("command")),
		Args:    r.args(o.Get("args"), allow),
		Timeout: millis(o.Get("timeout_ms"), timeout),
	}
}

func checkSchedule(spec string) error {
	// cron panics on a time zone with nothing after it.
	if strings.Contains(spec, "TZ=") && !strings.Contains(spec, " ") {
		return errors.New("it has only a time zone")
	}
	schedule, err := cron.ParseStandard(spec)
	if err != nil {
		return err
	}
	// cron looks five years ahead, which from here includes a leap day.
	if schedule.Next(time.Date(2024, time.January, 1, 0, 0, 0, 0, time.UTC)).IsZero() {
		return errors.New("that day never comes")
	}
	return nil
}

func maintenanceToken(v jsonfile.Value, t token) {
	if t.needsCaller {
		v.Errorf("{%s} has no value, since maintenance runs with no caller; write only {data_dir}, {manifest_dir} or {lintel}", t.name)
	}
}
