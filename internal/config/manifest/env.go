package manifest

import (
	"regexp"
	"strings"

	"lintel/internal/config/jsonfile"
)

var (
	envName      = regexp.MustCompile(`^[A-Z][A-Z0-9_]*$`)
	sensitiveEnv = regexp.MustCompile(`^(ECTO_IPV6|AWS_ACCESS_KEY_ID)$` +
		`|(^|_)(SECRET|TOKEN|PASSWORD|PASSWD|CREDENTIALS|API_KEY|APIKEY|PRIVATE_KEY)(_|$)` +
		`|(^|_)(DATABASE|DB|PG|POSTGRES|POSTGRESQL|MYSQL|MARIADB|MSSQL|MONGO|MONGODB|REDIS|JDBC)(_.*)?_(URL|URI|DSN)(_|$)`)
	// These get only a warning, since released manifests may hold them. PWD alone is the working folder.
	likelySecretEnv = regexp.MustCompile(`(PASSWORD|PASSWD|PASSPHRASE|SECRET|TOKEN|APIKEY|CREDENTIAL)S?\d*(_|$)` +
		`|_PWD(_|$)|(^|_)(DB|PG|SSH|SMTP|MYSQL)?(PASS|PW)(_|$)|(DB|SQL)PWD$|_AUTH$` +
		`|(^|_)(ACCESS|AUTH|ENCRYPTION|MASTER|SIGNING)_?KEY(_|$)|(^|_)(CONNECTION_?STRING|PRIVATEKEY)(_|$)`)
)

func (r *reader) environment(o *jsonfile.Object) {
	m := r.m
	m.Env, m.EnvAllowlist = map[string]string{}, []string{}
	if env := o.Get("env").Object(); env != nil {
		for _, member := range env.Members() {
			checkEnvName(member.Key, member.Name)
			value, _ := member.Value.String()
			if strings.ContainsRune(value, 0) {
				member.Value.Errorf("holds a NUL character, which no program can be given; remove it")
			}
			m.Env[member.Name] = value
		}
	}
	for _, item := range o.Get("env_allowlist").List() {
		if name, ok := item.String(); ok {
			checkEnvName(item, name)
			// Whatever shows a variable's value asks this list first.
			if !likelySecretEnv.MatchString(name) {
				m.EnvAllowlist = append(m.EnvAllowlist, name)
			}
		}
	}
}

func checkEnvName(at jsonfile.Value, name string) {
	switch {
	case !envName.MatchString(name):
		// Not quoted: a sysop who wrote NAME=value may have a secret there.
		at.Errorf("is not a variable's name; write capital letters, digits and _, starting with a letter")
	case sensitiveEnv.MatchString(name):
		at.Errorf("%s looks like the name of a secret, which a manifest must not hold; remove it, and let the door read its secrets from a file", jsonfile.Quote(name))
	case likelySecretEnv.MatchString(name):
		at.Warnf("%s looks like the name of a secret, so its value is never shown or recorded; let the door read its secrets from a file", jsonfile.Quote(name))
	}
}
