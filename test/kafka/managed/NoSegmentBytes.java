import java.util.Map;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.server.policy.CreateTopicPolicy;

/** What a managed service might enforce. */
public class NoSegmentBytes implements CreateTopicPolicy {
  public void validate(RequestMetadata request) {
    if (request.topic().startsWith("__")) return;
    if (request.topic().startsWith("taboo")) throw new PolicyViolationException("that name is taboo");
    if (request.configs().containsKey("segment.bytes")) throw new PolicyViolationException("segment.bytes is ours to set");
  }

  public void configure(Map<String, ?> configs) {}

  public void close() {}
}
