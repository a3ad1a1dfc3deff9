package dev.chisel.suite.contract;

/**
 * Every topic of the contract. A store's test class implements this and registers {@link Drivers}.
 */
public interface StoreContract
    extends SessionContract,
        CatalogContract,
        TriggerContract,
        GatheringContract,
        ClaimContract,
        KeyContract,
        RateContract,
        LeaseContract,
        JournalContract,
        JournalCopyContract,
        WaitContract,
        SignalContract,
        ChildContract,
        CancelContract,
        RetryContract,
        RetentionContract,
        OwingContract,
        AwaitedRunContract,
        PartitionContract,
        ListingContract,
        ScheduleContract,
        DeployContract,
        NextPollContract,
        NotificationContract,
        TextContract,
        BacklogContract {}
