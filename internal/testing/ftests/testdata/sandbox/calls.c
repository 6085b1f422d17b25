/* Makes calls with arguments that the kernel rejects, so that none has an
 * effect, and says whether the kernel or a filter gave the answer. */
#define _GNU_SOURCE
#include <errno.h>
#include <sched.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/ptrace.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

static void say(const char *name, long result) {
	printf("%s: %s\n", name, result < 0 && (errno == EPERM || errno == ENOSYS) ? "filtered" : "reached");
}

#ifdef __x86_64__
static long call32(long number, long a, long b) {
	int result;
	__asm__ volatile("int $0x80" : "=a"(result) : "a"(number), "b"(a), "c"(b), "d"(0) : "r8", "r9", "r10", "r11", "memory");
	errno = -result;
	return result;
}
#endif

int main(void) {
	setbuf(stdout, NULL);
	say("ptrace", syscall(SYS_ptrace, PTRACE_PEEKDATA, -1, 0, 0));
	say("TIOCSTI", syscall(SYS_ioctl, -1, TIOCSTI, 0));
	say("TIOCSTI with high bits", syscall(SYS_ioctl, -1, TIOCSTI | 1UL << 32, 0));
	say("TIOCLINUX", syscall(SYS_ioctl, -1, TIOCLINUX, 0));
	say("unshare", syscall(SYS_unshare, CLONE_NEWUSER | 1));
	say("clone", syscall(SYS_clone, CLONE_NEWUSER | CLONE_FS, 0, 0, 0, 0));
	say("clone3", syscall(SYS_clone3, 0, 0));
	say("setns", syscall(SYS_setns, -1, 0));
	say("set-uid", syscall(SYS_fchmod, -1, 04755));
#ifdef __x86_64__
	/* A kernel with no 32-bit calls kills the child. */
	if (fork() == 0) {
		printf("i386 getpid: %d\n", call32(20, 0, 0) == getpid());
		say("i386 ptrace", call32(26, PTRACE_PEEKDATA, -1));
		say("i386 TIOCSTI", call32(54, -1, TIOCSTI));
		_exit(0);
	}
	wait(NULL);
#endif
	return 0;
}
