; The UART, the two buffers and idling. Every routine here wants DS = CS and
; interrupts off, and keeps the registers that it does not name.

DATA            equ 3F8h
IER             equ DATA + 1
IIR             equ DATA + 2
LCR             equ DATA + 3
MCR             equ DATA + 4
LSR             equ DATA + 5
MSR             equ DATA + 6

IER_RECEIVE     equ 01h
IER_OTHERS      equ 0Ah                 ; room to send; modem lines
IIR_NONE        equ 01h
LCR_8N1         equ 03h
LCR_BREAK       equ 40h
LCR_DIVISOR     equ 80h
MCR_DTR         equ 01h
MCR_RTS_OUT2    equ 0Ah
LSR_DATA        equ 01h
LSR_OVERRUN     equ 02h
LSR_ROOM        equ 20h
LSR_EMPTY       equ 40h
MSR_CTS         equ 10h
MSR_DSR         equ 20h
MSR_DCD         equ 80h

PIC_COMMAND     equ 20h
PIC_MASK        equ 21h
PIC_EOI         equ 20h
PIC_READ_IRR    equ 0Ah
PIC_READ_ISR    equ 0Bh
IRQ_BIT         equ 10h
IRQ_VECTOR      equ 0Ch * 4

CTRL_C          equ 03h
CTRL_K          equ 0Bh
XON             equ 11h
XOFF            equ 13h
FLOW_OBEY_XOFF  equ 01h                 ; function 0Fh's bits
FLOW_CTS        equ 02h
FLOW_SEND_XOFF  equ 08h
WATCH_ABORT     equ 01h                 ; function 10h's bits
TRANSMITTER_OFF equ 02h

IN_HIGH         equ IN_SIZE - 1024      ; the rest is kept for trickle
IN_LOW          equ IN_SIZE / 4
TRICKLE_TICKS   equ 16
IDLE_LIMIT      equ 32                  ; fruitless polls in one tick that mean waiting
SLICE_WEIGHT    equ 8

old_irq:        dd 0
in_first:       dw 0
in_count:       dw 0
out_first:      dw 0
out_count:      dw 0
port_taken:     db 0
initialised:    db 0
enabled:        db 0                    ; what IER holds
flow:           db 0
control:        db 0
abort_seen:     db 0
overrun:        db 0
got_xoff:       db 0
sent_xoff:      db 0
urgent:         db 0                    ; an XON or XOFF to send ahead of the buffer
dtr_low:        db 0
watchdog:       db 0
idleness:       db 0
trickle_clock:  db 0

; 115,200 bit/s, 8N1. The FIFO is left alone: switching it discards a waiting key.
set_speed:
        save ax, dx
        mov dx, LCR
        mov al, LCR_DIVISOR
        out dx, al
        mov dx, DATA
        mov al, 1
        out dx, al
        inc dx
        mov al, 0
        out dx, al
        mov dx, LCR
        mov al, LCR_8N1
        out dx, al
        restore ax, dx
        ret

; The port is taken at the first call and not at loading, so that a door
; which drives the UART itself has it to itself.
take_port:
        cmp byte [port_taken], 0
        jne service
        save ax, dx, es
        inc byte [port_taken]
        call set_speed
        xor ax, ax
        mov es, ax
        mov ax, uart_interrupt
        xchg ax, [es:IRQ_VECTOR]
        mov [old_irq], ax
        mov ax, cs
        xchg ax, [es:IRQ_VECTOR+2]
        mov [old_irq+2], ax
        mov dx, MCR
        mov al, MCR_DTR | MCR_RTS_OUT2
        sub al, [dtr_low]
        out dx, al
        in al, PIC_MASK
        and al, ~IRQ_BIT
        out PIC_MASK, al
        restore ax, dx, es
        ; falls through

; Moves what can be moved between the UART and the buffers.
service:
        save ax, bx, dx
.receive:
        cmp word [in_count], IN_HIGH
        mov ah, IER_OTHERS
        jae .enable
        call receive
        jnz .receive
        mov ah, IER_OTHERS | IER_RECEIVE
.enable:
        cmp ah, [enabled]
        je .throttle
        mov al, ah
        mov [enabled], al
        mov dx, IER
        out dx, al
.throttle:
        call throttle
        call held                       ; its read of MSR also ends a modem interrupt
        mov bl, al
        call line_status
        test al, LSR_ROOM
        jz .done
        xor al, al
        xchg al, [urgent]
        test al, al
        jnz .send
        test bl, bl
        jnz .done
        cmp word [out_count], 0
        je .done
        mov bx, [out_first]
        mov al, [out_buffer+bx]
        inc bx
        and bx, OUT_SIZE - 1
        mov [out_first], bx
        dec word [out_count]
.send:  mov dx, DATA
        out dx, al
.done:  restore ax, bx, dx
        ret

; Changes AX, DX and ES.
release_port:
        xor ax, ax
        mov [port_taken], al
        mov [enabled], al
        mov dx, IER
        out dx, al
        mov es, ax
        in al, PIC_MASK
        or al, IRQ_BIT
        out PIC_MASK, al
        mov ax, [old_irq]
        mov [es:IRQ_VECTOR], ax
        mov ax, [old_irq+2]
        mov [es:IRQ_VECTOR+2], ax
        ret

; AL = LSR. Changes DX.
line_status:
        mov dx, LSR
        in al, dx
        test al, LSR_OVERRUN
        jz .done
        mov byte [overrun], LSR_OVERRUN
.done:  ret

; Takes one byte from the UART; ZF if it had none. Changes AL, BX and DX.
receive:
        call line_status
        test al, LSR_DATA
        jz .none
        mov dx, DATA
        in al, dx
        test byte [flow], FLOW_OBEY_XOFF
        jz .not_flow
        cmp al, XON
        je .flow
        cmp al, XOFF
        je .flow
.not_flow:
        test byte [control], WATCH_ABORT
        jz .store
        cmp al, CTRL_C
        je .abort
        cmp al, CTRL_K
        je .abort
.store: mov bx, [in_first]
        add bx, [in_count]
        and bx, IN_SIZE - 1
        mov [in_buffer+bx], al
        inc word [in_count]
        jmp .took
.flow:  sub al, XON
        mov [got_xoff], al
        jmp .took
.abort: mov byte [abort_seen], 1
.took:  or al, 1
.none:  ret

; DOSBox keeps input in its socket while the UART is full, but discards it all
; after rxdelay. Taking a byte now and then restarts that clock. Changes AL, BX, DX.
trickle:
        inc byte [trickle_clock]
        test byte [trickle_clock], TRICKLE_TICKS - 1
        jnz .done
        cmp byte [port_taken], 0
        je .done
        cmp word [in_count], IN_HIGH
        jb .done
        cmp word [in_count], IN_SIZE
        jb receive
.done:  ret

; Queues XOFF as input fills, and XON when it has drained.
throttle:
        cmp byte [sent_xoff], 0
        jne .stopped
        test byte [flow], FLOW_SEND_XOFF
        jz .done
        cmp word [in_count], IN_HIGH
        jb .done
        mov byte [sent_xoff], 1
        mov byte [urgent], XOFF
.done:  ret
.stopped:
        cmp word [in_count], IN_LOW
        ja .done
        mov byte [sent_xoff], 0
        mov byte [urgent], XON
        ret

; AL = MSR, and ZF if there is no carrier. As with a modem, there is none
; while DTR is low. DSR stands in for DCD, which in DOSBox 0.74-3 never
; falls, and without usedtr never rises. Changes DX.
carrier:
        mov dx, MSR
        in al, dx
        and al, ~MSR_DCD & 0FFh
        test al, MSR_DSR
        jz .done
        cmp byte [dtr_low], 0
        jne .done
        or al, MSR_DCD
.done:  test al, MSR_DCD
        ret

; AL is not 0, and ZF clear, if output must wait. It never waits for a caller
; who has gone. Changes DX.
held:   call carrier
        jz .free
        test al, MSR_CTS
        mov al, [control]
        jnz .clear_to_send
        or al, [flow]                   ; FLOW_CTS is the same bit as TRANSMITTER_OFF
.clear_to_send:
        and al, TRANSMITTER_OFF
        or al, [got_xoff]
        ret
.free:  xor al, al
        ret

; Takes a byte from the input buffer, which has one, into AL. Changes BX.
take:   mov bx, [in_first]
        mov al, [in_buffer+bx]
        inc bx
        and bx, IN_SIZE - 1
        mov [in_first], bx
        dec word [in_count]
        mov byte [idleness], 0
        ret

; Adds AL to the output buffer; CF if it is full. Changes BX.
put:    mov bx, [out_count]
        cmp bx, OUT_SIZE
        cmc
        jc .done
        add bx, [out_first]
        and bx, OUT_SIZE - 1
        mov [out_buffer+bx], al
        inc word [out_count]
        mov byte [idleness], 0
.done:  ret

; Sends the buffer unless output is held. Every write ends here, so nothing is
; left behind when the door exits and DOSBox with it. Changes AL and DX.
drain:  call service
        cmp word [out_count], 0
        je .last_byte
        call held
        jz .wait
        ret
.last_byte:
        call line_status
        test al, LSR_ROOM
        jz .wait
        ret
.wait:  call doze
        jmp drain

; Counts AL toward the finding that the door only waits, and then dozes. The
; count restarts with each byte moved and each tick, so a door at work runs on.
note_idle:
        cmp word [in_count], 0
        jne .done
        add [idleness], al
        cmp byte [idleness], IDLE_LIMIT
        jb .done
        mov byte [idleness], 0
        jmp doze
.done:  ret

; Halts until the next interrupt. Inside an interrupt handler none might come,
; so there it returns at once and its callers poll.
doze:   push ax
        mov al, PIC_READ_ISR
        out PIC_COMMAND, al
        in al, PIC_COMMAND
        mov ah, al
        mov al, PIC_READ_IRR
        out PIC_COMMAND, al
        test ah, ah
        pop ax
        jnz .done
        sti
.halt:  hlt
        cli
.done:  ret
