/* A door that finds its socket in DOOR32.SYS, speaks a little telnet on it,
 * and shows in hex what it receives. It saves when the line drops. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

int main(int argc, char **argv) {
    char line[11][128];
    FILE *drop = argc > 1 ? fopen(argv[1], "r") : NULL;
    for (int i = 0; i < 11; i++) {
        if (!drop || !fgets(line[i], sizeof line[i], drop)) return 10;
        line[i][strcspn(line[i], "\r\n")] = 0;
    }
    int fd = atoi(line[1]);
    struct stat info;
    struct sockaddr_storage peer;
    socklen_t size = sizeof peer;
    if (atoi(line[0]) != 2 || fstat(fd, &info) || !S_ISSOCK(info.st_mode)) return 11;
    if (getpeername(fd, (struct sockaddr *)&peer, &size)) return 12;

    puts("to stdout");
    fputs("to stderr\n", stderr);
    dprintf(fd, "\377\373\001Hello %s<\377\377>", line[6]); /* WILL ECHO, and a doubled 0xFF */
    unsigned char c;
    while (recv(fd, &c, 1, 0) == 1) {
        if (c == 'q') return 5;
        dprintf(fd, "%02x.", c);
    }
    usleep(200000);
    return fclose(fopen("saved", "w"));
}
