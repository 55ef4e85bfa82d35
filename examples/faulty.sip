# 2026-12-20T09:00:00Z udp UE-A > UE-B
INVITE sip:b@192.0.2.2 SIP/2.0
Via: SIP/2.0/UDP 192.0.2.1;branch=z9hG4bKhold
Max-Forwards: 70
From: <sip:a@example.net>;tag=a1
To: <sip:b@example.net>;tag=b1
Call-ID: faulty@192.0.2.1
CSeq: 2 INVITE
Contact: <sip:a@192.0.2.1>
Content-Type: application/sdp

v=0
o=- 1 2 IN IP4 192.0.2.1
s=-
c=IN IP4 192.0.2.1
t=0 0
m=audio 4000 RTP/AVP 0
a=sendonly

# 2026-12-20T09:00:01Z udp UE-B > UE-A
SIP/2.0 200 OK
Via: SIP/2.0/UDP 192.0.2.1;branch=z9hG4bKhold
From: <sip:a@example.net>;tag=a1
To: <sip:b@example.net>;tag=b1
Call-ID: faulty@192.0.2.1
CSeq: 2 INVITE
Contact: <sip:b@192.0.2.2>
Content-Type: application/sdp

v=0
o=- 2 2 IN IP4 192.0.2.2
s=-
c=IN IP4 192.0.2.2
t=0 0
m=audio 5000 RTP/AVP 0
a=sendrecv
